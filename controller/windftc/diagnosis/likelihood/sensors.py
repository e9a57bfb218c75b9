"""The likelihood tests of one signal's sensors."""

import math
from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import BLADES, GENERATOR, ROTOR, Readings
from windftc.core.units import DEGREE
from windftc.diagnosis.base import (
    HEALTHY,
    SENSOR_OFFSET,
    SENSOR_SCALED,
    SENSOR_STUCK,
    UNKNOWN,
    Finding,
)
from windftc.diagnosis.isolation.sensor import SensorIsolator, hides_wrong_gain, stuck_sensor
from windftc.diagnosis.likelihood.noise_floor import NoiseFloor
from windftc.diagnosis.sequential import TOP_LEVEL, ShiftTest, StuckTest
from windftc.estimation.redundancy import Expectation
from windftc.estimation.window import SlidingSums

BLOCK_TIME: Final = 0.5  # s
BLOCKS: Final = 24
LEAD: Final = 8.0  # nats by which a name must beat its rival
# By how much an expectation's centre may wander, over its interval's width. The shaft twists.
ROTOR_WANDER: Final = 0.05
GENERATOR_WANDER: Final = 0.005
ROUNDING: Final = 1e-9  # of a sum of squares, which a difference of such sums loses
NOISE_ROOM: Final = 1.5  # times the noise's sum of squares, which a fit may leave
# The gap's sum of squares must pass both before any name.
LEAST_LEADS: Final = 3.0
LEAST_NOISES: Final = 1.2
COARSEST_STEP: Final = 0.25 * DEGREE  # a larger least change is a jump, not an encoder's step
STEADY_LEAD: Final = -0.2  # of LEAD: a gain wins a draw where the signal hardly varies


class SensorTest(Part):
    """Compares two sensors with each other, or a single sensor with its expectation.

    A single pitch sensor is only tested for sticking. Its other faults show in the blade's tests.
    The gap is named by two least-squares fits, a constant and a multiple of the signal. With S
    each one's sum of squared errors, one leads the other by (S₂ - S₁)/2σ² nats.
    """

    state: ClassVar[tuple[str, ...]] = (
        "finding",
        "kind",
        "stuck",
        "shift",
        "isolator",
        "window",
        "level",
        "floor",
    )

    def __init__(self, place: int, steps: float, learns: bool, nominal: Nominal) -> None:
        self.is_pitch = place < BLADES
        self.wander = ROTOR_WANDER if place == ROTOR else GENERATOR_WANDER
        self.is_speed = ROTOR <= place <= GENERATOR
        self.duplicated = nominal.duplicated and place <= GENERATOR
        self.noise = nominal.noise_at(place)
        self.stuck = [StuckTest(self.noise, nominal.is_exact_at(place), steps) for _ in range(2)]
        # A sensor that counts in steps may show none of its noise. Torque and power are often held.
        self.may_rest_still = place > GENERATOR
        self.shift = ShiftTest(steps, nominal.step)
        self.isolator = SensorIsolator(self.noise)
        self.window = SlidingSums(7, BLOCK_TIME, BLOCKS, nominal.step)
        self.floor = NoiseFloor(learns, nominal.step)
        self.finding = Finding()
        self.kind = HEALTHY
        self.level = 0.0

    def resume(self) -> None:
        self.shift.restart()
        self.isolator.restart()
        for test in self.stuck:
            test.resume()

    def withdraw(self) -> None:
        """Drop the alarm and the evidence, because the expectation behind them was wrong."""
        self._begin(HEALTHY, 0)
        self.shift.restart()

    def step_size(self) -> float:
        """Return the step in which a pitch sensor has been seen to count."""
        return min(self.stuck[0].history.step_size(), COARSEST_STEP) if self.is_pitch else 0.0

    def has_shown_fine_steps(self) -> bool:
        return 0.0 < self.stuck[0].history.step_size() < self.noise

    def update(self, readings: Readings, first: Expectation, second: Expectation) -> None:
        stuck, floor = stuck_sensor(self.stuck, readings, self.duplicated), self.floor
        is_in_doubt = self.may_rest_still and self.kind != SENSOR_STUCK
        if stuck and is_in_doubt and not self.stuck[stuck - 1].is_frozen():
            self.stuck[stuck - 1].evidence, stuck = 0.0, 0
        if floor.is_learning:
            if self.duplicated:
                floor.add(readings.first - readings.second)
            elif not self.is_pitch:
                floor.add(readings.first - 0.5 * (first.low + first.high))
            return
        margin = floor.margin + (self.step_size() if floor.margin > 0.0 else 0.0)
        if self.duplicated:
            deviation = max(math.sqrt(2.0) * self.noise, floor.deviation)
            above = (readings.first - readings.second - margin) / deviation
            below = (readings.second - readings.first - margin) / deviation
        elif self.is_pitch:
            self._say(SENSOR_STUCK if stuck else HEALTHY, stuck)
            return
        else:
            deviation = math.sqrt(self.noise * self.noise + first.deviation * first.deviation)
            deviation = max(deviation, floor.deviation * first.noise_gain)
            above = (readings.first - first.high - margin) / deviation
            below = (first.low - readings.first - margin) / deviation
        if stuck:
            self._begin(SENSOR_STUCK, stuck)
        elif self.kind == HEALTHY:
            self.level = self.shift.update(above, below)
            if self.level > 1.0:
                self._begin(UNKNOWN, 0 if self.duplicated else 1)
        if self.kind == HEALTHY or stuck:
            return
        is_hidden = (
            self.kind == SENSOR_SCALED
            and self.is_pitch
            and hides_wrong_gain(readings.first, self.noise)
        )
        if self.shift.has_cleared(above, below) and not is_hidden:
            self._begin(HEALTHY, 0)
            return
        if self.finding.sensor == 0:
            self.isolator.deviation = max(self.noise, floor.deviation)
            self._say(UNKNOWN, self.isolator.update(readings, first, second))
        elif self.duplicated:
            faulty = self.finding.sensor
            self._name(readings.of(faulty), readings.of(3 - faulty), deviation, margin)
        else:
            doubt = self.wander * (first.high - first.low) + margin
            self._name(readings.first, 0.5 * (first.low + first.high), deviation, doubt)

    def _begin(self, kind: int, sensor: int) -> None:
        if kind != self.kind or sensor != self.finding.sensor:
            self._say(kind, sensor)
            self.shift.restart()
            self.isolator.restart()
            self.window.clear()
        self.level = 0.0 if kind == HEALTHY else max(self.level, TOP_LEVEL)

    def _say(self, kind: int, sensor: int) -> None:
        self.kind = kind
        self.finding.set(kind, sensor)

    def _name(self, faulty: float, sound: float, deviation: float, doubt: float) -> None:
        # The mean is the regressor, since its noise is independent of the difference's.
        gap, mean = faulty - sound, 0.5 * (faulty + sound)
        terms = [1.0, gap, gap * gap, gap * mean, mean * mean, deviation * deviation, doubt * doubt]
        if not self.window.add(terms):
            return
        count, gaps, squares, products, means, noise, doubts = self.window.total(BLOCKS)
        slope = products / (means + 1e-300)
        scaled = squares - slope * products - 0.25 * slope * slope * noise
        offset = squares - gaps * gaps / count
        allowed = NOISE_ROOM * noise + doubts + ROUNDING * squares
        lead = 2.0 * LEAD * noise / count + doubts + ROUNDING * squares
        sensor = self.finding.sensor
        if self.stuck[sensor - 1].repeats >= count and offset > lead:  # an exact sensor, stuck
            self._say(SENSOR_STUCK, sensor)
        elif self.kind == SENSOR_STUCK or squares < LEAST_LEADS * lead + LEAST_NOISES * noise:
            return
        elif offset < allowed and scaled > offset + lead:
            self._say(SENSOR_OFFSET, sensor)
        elif (
            scaled < allowed
            and offset > scaled + (STEADY_LEAD if self._is_too_steady() else 1.0) * lead
        ):
            self._say(SENSOR_SCALED, sensor)

    def _is_too_steady(self) -> bool:
        """A speed may never vary enough to tell gain from offset. Gain is the usual fault."""
        return self.kind == UNKNOWN and self.is_speed and self.window.filled == BLOCKS
