"""The likelihood tests of one signal's sensors."""

import math
from typing import ClassVar, Final

from windftc.diagnosis.base import (
    HEALTHY,
    SENSOR_OFFSET,
    SENSOR_SCALED,
    SENSOR_STUCK,
    UNKNOWN,
    Finding,
)
from windftc.diagnosis.blame import Blame
from windftc.diagnosis.sequential import ShiftTest, StuckTest
from windftc.estimation.window import SlidingSums
from windftc.estimation.witness import Witness
from windftc.nominal import Nominal
from windftc.part import Part
from windftc.signals import BLADES, ROTOR, Readings

BLOCK_TIME: Final = 0.5  # s
BLOCKS: Final = 24
LEAD: Final = 8.0  # nats by which a name must beat its rival


class SensorTest(Part):
    """Compares two sensors with each other, or a single speed sensor with its witness.

    A single pitch sensor is only tested for sticking. Its other faults show in the blade's tests.
    """

    state: ClassVar[tuple[str, ...]] = (
        "finding",
        "kind",
        "stuck",
        "shift",
        "blame",
        "window",
        "level",
    )

    def __init__(self, place: int, steps: float, nominal: Nominal) -> None:
        self.is_pitch = place < BLADES
        self.wander = 0.05 if place == ROTOR else 0.005  # of a witness, over its interval's width
        self.duplicated = nominal.duplicated
        self.noise = nominal.noise_at(place)
        self.stuck = [StuckTest(self.noise, nominal.is_exact_at(place), steps) for _ in range(2)]
        self.shift = ShiftTest(steps, nominal.step)
        self.blame = Blame(self.noise)
        self.window = SlidingSums(7, BLOCK_TIME, BLOCKS, nominal.step)
        self.finding = Finding()
        self.kind = HEALTHY
        self.level = 0.0

    def update(self, readings: Readings, first: Witness, second: Witness) -> None:
        stuck = 1 if self.stuck[0].update(readings.first) else 0
        if self.duplicated:
            stuck = 2 if self.stuck[1].update(readings.second) else stuck
            deviation = math.sqrt(2.0) * self.noise
            above = (readings.first - readings.second) / deviation
            below = -above
        elif self.is_pitch:
            self._say(SENSOR_STUCK if stuck else HEALTHY, stuck)
            return
        else:
            deviation = math.sqrt(self.noise * self.noise + first.deviation * first.deviation)
            above = (readings.first - first.high) / deviation
            below = (first.low - readings.first) / deviation
        if stuck:
            self._begin(SENSOR_STUCK, stuck)
        elif self.kind == HEALTHY:
            self.level = self.shift.update(above, below)
            if self.level > 1.0:
                self._begin(UNKNOWN, 0 if self.duplicated else 1)
        if self.kind == HEALTHY or stuck:
            return
        # A wrong gain does not show while the signal is near zero.
        is_hidden = (
            self.kind == SENSOR_SCALED and self.is_pitch and abs(readings.first) < 10.0 * self.noise
        )
        if self.shift.has_cleared(above, below) and not is_hidden:
            self._begin(HEALTHY, 0)
            return
        if self.finding.sensor == 0:
            self._say(UNKNOWN, self.blame.update(readings, first, second))
        elif self.duplicated:
            faulty = self.finding.sensor
            self._name(readings.of(faulty), readings.of(3 - faulty), deviation, 0.0)
        else:
            doubt = self.wander * (first.high - first.low)
            self._name(readings.first, 0.5 * (first.low + first.high), deviation, doubt)

    def _begin(self, kind: int, sensor: int) -> None:
        if kind != self.kind or sensor != self.finding.sensor:
            self._say(kind, sensor)
            self.shift.restart()
            self.blame.restart()
            self.window.clear()
        self.level = 0.0 if kind == HEALTHY else max(self.level, 1e3)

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
        allowed = 1.5 * noise + doubts + 1e-9 * squares
        lead = 2.0 * LEAD * noise / count + doubts + 1e-9 * squares
        sensor = self.finding.sensor
        if self.stuck[sensor - 1].repeats >= count and offset > lead:  # an exact sensor, stuck
            self._say(SENSOR_STUCK, sensor)
        elif self.kind == SENSOR_STUCK or squares < 3.0 * lead + 1.2 * noise:
            return
        elif offset < allowed and scaled > offset + lead:
            self._say(SENSOR_OFFSET, sensor)
        elif scaled < allowed and offset > scaled + (-0.2 if self._is_too_steady() else 1.0) * lead:
            self._say(SENSOR_SCALED, sensor)

    def _is_too_steady(self) -> bool:
        """A speed may never vary enough to tell gain from offset. Gain is the usual fault."""
        return self.kind == UNKNOWN and not self.is_pitch and self.window.filled == BLOCKS
