"""Fault detection and isolation by zonotopic interval observers (Blesa et al., 2014)."""

from typing import ClassVar, Final

from windftc.diagnosis import base
from windftc.diagnosis.actuator_namer import ActuatorNamer
from windftc.diagnosis.base import HEALTHY, SENSOR_SCALED, SENSOR_STUCK, UNKNOWN, Diagnoser
from windftc.diagnosis.blame import Blame
from windftc.diagnosis.residuals import Relations, Residual
from windftc.diagnosis.sequential import StuckTest
from windftc.diagnosis.settings import RESIDUALS, ZonotopeSettings
from windftc.diagnosis.signatures import Suspect, isolate
from windftc.estimation.witness import Witnesses
from windftc.nominal import Nominal
from windftc.part import Channel, Part
from windftc.signals import BLADES, CONVERTER, GENERATOR, PLACES, Demands, Signals
from windftc.synthesis.zonotope_design import residual_models

HOLD: Final = 2.0  # s for which a violation counts, since the residuals do not cross together
STUCK_STEPS: Final = 1e10  # between a noisy sensor's chance repeats that pass for sticking
# By place and counted from 0. That of the two sensors comes first.
OWN_RESIDUALS: Final = [[number - 1 for number in numbers] for numbers in RESIDUALS.values()]


class SensorPair(Part):
    """Tells which of a signal's sensors has failed, and whether it is stuck or scaled.

    The paper's matrix knows that beforehand, as it has one fault for each signal.
    """

    state: ClassVar[tuple[str, ...]] = ("stuck", "blame", "kind", "sensor")

    def __init__(self, place: int, nominal: Nominal) -> None:
        self.place = place
        self.duplicated = nominal.duplicated
        self.noise = nominal.noise_at(place)
        is_exact = nominal.is_exact_at(place)
        self.stuck = [StuckTest(self.noise, is_exact, STUCK_STEPS) for _ in range(2)]
        self.blame = Blame(self.noise)
        self.frozen = 0
        self.kind = HEALTHY
        self.sensor = 0

    def is_held(self, measured: Signals) -> bool:
        """Section 4.4: a stuck sensor violates its residual, and so does a scaled one near zero."""
        readings = measured.readings[self.place]
        self.frozen = 1 if self.stuck[0].update(readings.first) else 0
        if self.duplicated and self.stuck[1].update(readings.second):
            self.frozen = 2
        is_small = self.place < BLADES and abs(readings.first) < 10.0 * self.noise
        return self.frozen > 0 or (self.kind == SENSOR_SCALED and is_small)

    def acquit(self) -> None:
        self.kind, self.sensor = HEALTHY, 0
        self.blame.restart()

    def accuse(self, measured: Signals, witnesses: Witnesses) -> None:
        place, is_new = self.place, self.kind == HEALTHY
        if self.frozen > 0:
            self.kind, self.sensor = SENSOR_STUCK, self.frozen
        elif self.sensor == 0:
            first, second = witnesses.of(place, 1), witnesses.of(place, 2)
            self.kind = UNKNOWN
            self.sensor = (
                self.blame.update(measured.readings[place], first, second) if self.duplicated else 1
            )
        if self.kind == UNKNOWN and self.sensor > 0 and not is_new:
            repeats = self.stuck[self.sensor - 1].repeats
            self.kind = SENSOR_SCALED if repeats == 0 else SENSOR_STUCK if repeats > 2 else UNKNOWN


class Zonotope(Diagnoser):
    """The twelve residuals, their isolation, and the three enhancements of section 4.4."""

    state: ClassVar[tuple[str, ...]] = (
        "relations",
        "residuals",
        "holds",
        "witnesses",
        "pairs",
        "namers",
        "is_naming",
        "wait",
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
        self.witnesses = Witnesses(nominal)
        self.pairs = [SensorPair(place, nominal) for place in range(GENERATOR + 1)]
        self.namers = [ActuatorNamer(nominal) for _ in range(BLADES)]
        self.is_naming = [False] * BLADES
        self.wait = max(3.0, 30.0 / settings.smoothing)  # for the filters to settle
        self.violated = 0
        self.suspects: list[Suspect] = []

    def start(self, measured: Signals) -> None:
        self.witnesses.start(measured)

    def update(self, measured: Signals, last: Demands) -> None:
        self.witnesses.follow_blades(measured, last)
        self.witnesses.follow_speeds(measured, last, self.pairs[GENERATOR].sensor)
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
            pair = self.pairs[place]
            if sensors >> place & 1:
                pair.accuse(measured, self.witnesses)
            elif pair.kind != HEALTHY:
                pair.acquit()
                if place < BLADES:  # what is left in its observer is the sensor's doing
                    self.holds[5 + 2 * place] = 0.0
                    actuators &= ~(1 << place)
            self.findings[place].set(pair.kind, pair.sensor)
            if place < BLADES:
                self._name_blade(place, actuators >> place & 1 == 1, measured, last)
        self.findings[CONVERTER].set(base.CONVERTER_OFFSET if actuators >> CONVERTER else HEALTHY)

    def _test(self, measured: Signals, last: Demands) -> int:
        is_first = not self.relations.started
        relations, holds = self.relations.update(measured, last), self.holds
        self.wait = max(self.wait - self.step, 0.0)
        for place in range(GENERATOR + 1):
            if self.pairs[place].is_held(measured):
                holds[OWN_RESIDUALS[place][0]] = HOLD
        for blade in range(BLADES):
            # Section 4.4: a changed actuator stays in violation until its estimate is healthy.
            if self.is_naming[blade] and not self.namers[blade].seems_healthy:
                holds[5 + 2 * blade] = HOLD
        violated = 0
        for index in range(len(holds)):
            if is_first:
                self.residuals[index].rest_at(relations[index])
            if self.residuals[index].update(relations[index]) and self.wait == 0.0:
                holds[index] = HOLD
            if holds[index] > 0.0:
                holds[index] -= self.step
                violated |= 1 << index
        return violated

    def _name_blade(self, blade: int, is_suspect: bool, measured: Signals, last: Demands) -> None:
        namer, angle = self.namers[blade], measured.pitch[blade]
        if is_suspect:
            if self.is_naming[blade]:
                namer.update(angle, angle, last.pitch[blade], False)
            else:
                namer.restart(angle)
            self.findings[blade].set(namer.verdict, 1 if namer.verdict >= SENSOR_STUCK else 0)
        self.is_naming[blade] = is_suspect

    def channels(self) -> list[Channel]:
        return self.settings.channels()

    def log(self, values: list[float]) -> None:
        for place in range(len(PLACES)):
            values.append(float(self.findings[place].verdict))
            for index in OWN_RESIDUALS[place]:
                values.append(self.residuals[index].value if self.wait == 0.0 else 0.0)
