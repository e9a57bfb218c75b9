"""Fault detection and isolation by zonotopic interval observers (Blesa et al., 2014)."""

from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Channel, Part
from windftc.core.signals import BLADES, CONVERTER, GENERATOR, PLACES, Demands, Signals
from windftc.diagnosis.base import (
    CONVERTER_OFFSET,
    HEALTHY,
    SENSOR_SCALED,
    SENSOR_STUCK,
    UNKNOWN,
    Diagnoser,
    blames_sensor,
)
from windftc.diagnosis.isolation.actuator import ActuatorIsolator
from windftc.diagnosis.isolation.sensor import SensorIsolator, hides_wrong_gain, stuck_sensor
from windftc.diagnosis.sequential import StuckTest
from windftc.diagnosis.zonotope.design import residual_models
from windftc.diagnosis.zonotope.residuals import Relations, Residual
from windftc.diagnosis.zonotope.settings import RESIDUALS, ZonotopeSettings
from windftc.diagnosis.zonotope.signatures import Suspect, isolate
from windftc.estimation.redundancy import AnalyticalRedundancy

HOLD: Final = 2.0  # s for which a violation counts, since the residuals do not cross together
STUCK_STEPS: Final = 1e10  # between a noisy sensor's chance repeats that pass for sticking
# By place and counted from 0. That of the two sensors comes first.
OWN_RESIDUALS: Final = [[number - 1 for number in numbers] for numbers in RESIDUALS.values()]
PLACE_OF: Final = [
    place for index in range(12) for place, own in enumerate(OWN_RESIDUALS) if index in own
]
# It waits for the longer of these: one is in seconds, and one in the filters' time constants.
SETTLING: Final = 3.0
SETTLING_POLES: Final = 30.0
STUCK_REPEATS: Final = 2  # a moving signal's reading repeats no more often by chance


class SensorPair(Part):
    """Tells which of a signal's sensors has failed, and whether it is stuck or scaled.

    The paper's matrix knows that beforehand, as it has one fault for each signal.
    """

    state: ClassVar[tuple[str, ...]] = ("stuck", "isolator", "kind", "sensor")

    def __init__(self, place: int, nominal: Nominal) -> None:
        self.place = place
        self.duplicated = nominal.duplicated
        self.noise = nominal.noise_at(place)
        is_exact = nominal.is_exact_at(place)
        self.stuck = [StuckTest(self.noise, is_exact, STUCK_STEPS) for _ in range(2)]
        self.isolator = SensorIsolator(self.noise)
        self.frozen = 0
        self.kind = HEALTHY
        self.sensor = 0

    def is_held(self, measured: Signals) -> bool:
        """Section 4.4: a stuck sensor violates its residual, and so does a scaled one near zero."""
        readings = measured.readings[self.place]
        self.frozen = stuck_sensor(self.stuck, readings, self.duplicated)
        is_small = self.place < BLADES and hides_wrong_gain(readings.first, self.noise)
        return self.frozen > 0 or (self.kind == SENSOR_SCALED and is_small)

    def clear(self) -> None:
        self.kind, self.sensor = HEALTHY, 0
        self.isolator.restart()

    def isolate(self, measured: Signals, redundancy: AnalyticalRedundancy) -> None:
        place, is_new = self.place, self.kind == HEALTHY
        if self.frozen > 0:
            self.kind, self.sensor = SENSOR_STUCK, self.frozen
        elif self.sensor == 0:
            first, second = redundancy.of(place, 1), redundancy.of(place, 2)
            self.kind = UNKNOWN
            self.sensor = (
                self.isolator.update(measured.readings[place], first, second)
                if self.duplicated
                else 1
            )
        if self.kind == UNKNOWN and self.sensor > 0 and not is_new:
            repeats = self.stuck[self.sensor - 1].repeats
            self.kind = (
                SENSOR_SCALED
                if repeats == 0
                else SENSOR_STUCK
                if repeats > STUCK_REPEATS
                else UNKNOWN
            )


class Zonotope(Diagnoser):
    """The twelve residuals, their isolation, and the three enhancements of section 4.4."""

    state: ClassVar[tuple[str, ...]] = (
        "relations",
        "residuals",
        "holds",
        "redundancy",
        "pairs",
        "isolators",
        "is_naming",
        "wait",
        "has_resumed",
    )

    def __init__(self, settings: ZonotopeSettings, nominal: Nominal) -> None:
        super().__init__()
        self.settings = settings
        self.step = nominal.step
        self.relations = Relations(nominal)
        models = residual_models(settings, nominal)
        names = [f"r{number}" for number in range(1, 13)]
        self.residuals = [Residual(name, models[name], settings, self.step) for name in names]
        self.holds = [0.0] * len(names)
        self.redundancy = AnalyticalRedundancy(nominal)
        self.pairs = [SensorPair(place, nominal) for place in range(GENERATOR + 1)]
        self.isolators = [ActuatorIsolator(nominal) for _ in range(BLADES)]
        self.is_naming = [False] * BLADES
        self.settling = max(SETTLING, SETTLING_POLES / settings.smoothing)
        self.wait = self.settling
        self.has_resumed = False
        self.violated = 0
        self.suspects: list[Suspect] = []

    def start(self, measured: Signals) -> None:
        self.redundancy.start(measured)

    def resume(self, measured: Signals) -> None:
        self.redundancy.resume(measured)
        self.relations.started = False
        self.wait, self.has_resumed = self.settling, True
        for pair in self.pairs:
            pair.isolator.restart()
            for test in pair.stuck:
                test.resume()
        for blade in range(BLADES):
            self.isolators[blade].resume(measured.pitch[blade])

    def update(self, measured: Signals, last: Demands) -> None:
        self.redundancy.follow_blades(measured, last)
        self.redundancy.follow_speeds(measured, last, self.pairs[GENERATOR].sensor, True)
        violated = self._test(measured, last)
        if violated != self.violated:
            self.violated, self.suspects = violated, isolate(violated)
        sensors = actuators = 0
        for suspect in self.suspects:
            if suspect.is_sensor:
                sensors |= 1 << suspect.place
            else:
                actuators |= 1 << suspect.place
        for place in range(GENERATOR + 1):
            if not self.has_channels[place]:
                continue
            pair = self.pairs[place]
            if sensors >> place & 1:
                pair.isolate(measured, self.redundancy)
            elif pair.kind != HEALTHY:
                pair.clear()
                if place < BLADES:  # what is left in its observer is the sensor's doing
                    self.holds[5 + 2 * place] = 0.0
                    actuators &= ~(1 << place)
            self.findings[place].set(pair.kind, pair.sensor)
            if place < BLADES:
                self._name_blade(place, actuators >> place & 1 == 1, measured, last)
        self.findings[CONVERTER].set(CONVERTER_OFFSET if actuators >> CONVERTER else HEALTHY)

    def _test(self, measured: Signals, last: Demands) -> int:
        is_first = not self.relations.started
        relations, holds = self.relations.update(measured, last), self.holds
        self.wait = max(self.wait - self.step, 0.0)
        for place in range(GENERATOR + 1):
            if self.has_channels[place] and self.pairs[place].is_held(measured):
                holds[OWN_RESIDUALS[place][0]] = HOLD
        for blade in range(BLADES):
            # Section 4.4: a changed actuator stays in violation until its estimate is healthy.
            if self.is_naming[blade] and not self.isolators[blade].seems_healthy:
                holds[5 + 2 * blade] = HOLD
        violated = 0
        for index in range(len(holds)):
            if is_first:
                self.residuals[index].rest_at(relations[index])
            is_judged = self.has_channels[PLACE_OF[index]]
            if self.residuals[index].update(relations[index]) and is_judged and self.wait == 0.0:
                holds[index] = HOLD
            if holds[index] > 0.0:
                if is_judged and not (self.has_resumed and self.wait > 0.0):
                    holds[index] -= self.step
                violated |= 1 << index
        return violated

    def _name_blade(self, blade: int, is_suspect: bool, measured: Signals, last: Demands) -> None:
        isolator, angle = self.isolators[blade], measured.pitch[blade]
        if is_suspect:
            if self.is_naming[blade]:
                isolator.update(angle, angle, last.pitch[blade], False)
            else:
                isolator.restart(angle)
            self.findings[blade].set(isolator.verdict, 1 if blames_sensor(isolator.verdict) else 0)
        self.is_naming[blade] = is_suspect

    def channels(self) -> list[Channel]:
        return self.settings.channels()

    def log(self, values: list[float]) -> None:
        for place in range(len(PLACES)):
            values.append(float(self.findings[place].verdict))
            for index in OWN_RESIDUALS[place]:
                values.append(self.residuals[index].value if self.wait == 0.0 else 0.0)
