"""The sensors of the speeds, the torque and the power, and the converter, judged together."""

import math
from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import (
    ALL_PLACES,
    CONVERTER,
    GENERATOR,
    POWER,
    ROTOR,
    TORQUE,
    Demands,
    Readings,
    Signals,
)
from windftc.diagnosis.base import AMBIGUOUS, HEALTHY, SENSOR_STUCK, UNKNOWN, Finding
from windftc.diagnosis.likelihood.converter import ConverterTest
from windftc.diagnosis.likelihood.parity import Parity
from windftc.diagnosis.likelihood.sensors import SensorTest
from windftc.diagnosis.likelihood.suspects import likeliest, suspects, unexplained
from windftc.estimation.redundancy import POWER_MARGIN, AnalyticalRedundancy, Expectation

COMPONENTS: Final = [ROTOR, GENERATOR, CONVERTER, TORQUE, POWER]
PATIENCE: Final = 3.0  # s, in which the relations' filters settle; an open case is told after it
# Of the rated power, where the other sensors were learnt without it. It covers the losses.
UNLEARNT_MARGIN: Final = 0.05


class DrivetrainTest(Part):
    """The likelihood tests detect and name. Whom an alarm blames follows from the parity relations.

    A test against an expectation cannot tell its own sensor from those behind the expectation. So
    its alarm is only a conflict among them, as is each relation that fails. A component is isolated
    once it alone explains the conflicts that the components isolated before it do not.
    """

    state: ClassVar[tuple[str, ...]] = (
        *("torque", "power", "parity"),
        *("is_isolated", "is_confirmed", "undecided"),
    )

    def __init__(
        self,
        speeds: list[SensorTest],
        converter: ConverterTest,
        redundancy: AnalyticalRedundancy,
        steps: float,
    ) -> None:
        nominal: Nominal = redundancy.nominal
        self.nominal = nominal
        self.rotor, self.generator = speeds
        self.converter = converter
        self.redundancy = redundancy
        self.torque = SensorTest(TORQUE, steps, False, nominal)
        self.power = SensorTest(POWER, steps, converter.floor.is_learning, nominal)
        self.parity = Parity(nominal)
        self.readings, self.expectation = Readings(), Expectation()
        self.is_isolated = [False] * len(ALL_PLACES)
        self.is_confirmed = [False] * len(ALL_PLACES)  # by its own test, since it was isolated
        self.undecided = 0.0  # s for which there have been several suspects
        self.suspects: list[int] = []

    def resume(self) -> None:
        self.torque.resume()
        self.power.resume()
        self.parity.rest()

    def update(
        self, measured: Signals, last: Demands, has_channels: list[bool], findings: list[Finding]
    ) -> None:
        has_converter = has_channels[CONVERTER]
        if has_converter:
            self.converter.update(measured.generator_torque, last.torque)
        if not has_channels[GENERATOR]:  # both speeds, the torque and the power
            if has_converter:
                findings[CONVERTER].set(self.converter.verdict)
            return
        if has_converter and not self.converter.model.has_reading:
            return  # without the model, a fault of the torque's sensor would pass for the power's
        self._test_sensors(measured, last, has_converter)
        self._isolate(has_converter)
        for place in COMPONENTS:
            if has_converter or place not in (CONVERTER, TORQUE):
                self._report(place, findings[place])

    def _test_sensors(self, measured: Signals, last: Demands, has_converter: bool) -> None:
        nominal, redundancy, model = self.nominal, self.redundancy, self.converter.model
        faulty = self.generator.finding.sensor
        if not nominal.duplicated:
            faulty = int(self.is_isolated[GENERATOR])
        trusts_power = not (self.is_isolated[POWER] or self.is_isolated[TORQUE])
        redundancy.follow_speeds(measured, last, faulty, trusts_power)
        for place, test in ((ROTOR, self.rotor), (GENERATOR, self.generator)):
            expected = redundancy.of(place, 1)
            test.update(measured.readings[place], expected, expected)
        own = self._sound_reading(self.generator, measured.readings[GENERATOR])
        by_rotor = nominal.gear_ratio * self._sound_reading(self.rotor, measured.readings[ROTOR])
        torque = measured.generator_torque
        self.parity.update(
            own, by_rotor, measured, model if has_converter else None, redundancy.twist
        )
        modelled = model.expected if has_converter else torque
        if faulty > 0 and not nominal.duplicated:
            self._test_power(measured, by_rotor, redundancy.twist, modelled)
        else:
            self._test_power(measured, own, 0.0, modelled)
        floor = self.converter.floor
        if has_converter and not floor.is_learning:
            self.expectation.span(modelled, modelled, model.margin + floor.margin, floor.deviation)
            self._test(self.torque, torque)

    def _test_power(self, measured: Signals, speed: float, twist: float, modelled: float) -> None:
        nominal, floor, torque = self.nominal, self.power.floor, measured.generator_torque
        if floor.is_learning and not self.converter.floor.is_learning:
            floor.is_learning, floor.margin = False, UNLEARNT_MARGIN * nominal.ratings.power
        if self.is_isolated[TORQUE]:
            torque = modelled
        elif self.is_isolated[CONVERTER]:
            modelled = torque
        per_torque, per_speed = nominal.efficiency * speed, nominal.efficiency * abs(torque)
        noise = nominal.rotor_noise * nominal.gear_ratio if twist else nominal.generator_noise
        deviation = math.hypot(per_torque * nominal.torque_noise, per_speed * noise)
        margin = POWER_MARGIN * nominal.ratings.power + per_speed * twist
        self.expectation.span(per_torque * torque, per_torque * modelled, margin, deviation)
        self._test(self.power, measured.power)

    def _test(self, test: SensorTest, reading: float) -> None:
        self.readings.first = self.readings.second = reading
        test.update(self.readings, self.expectation, self.expectation)

    def _sound_reading(self, test: SensorTest, readings: Readings) -> float:
        faulty = test.finding.sensor
        return readings.of(3 - faulty) if faulty > 0 else readings.mean()

    def _isolate(self, has_converter: bool) -> None:
        conflicts = self._alarms(has_converter)
        faulty = [place for place in COMPONENTS if self.is_isolated[place]]
        if not conflicts and not faulty:
            self.suspects, self.undecided = [], 0.0
            self.parity.follow_bias()
            return
        conflicts += [each.components for each in self.parity.relations if each.fails]
        for place in faulty.copy():
            others = [other for other in faulty if other != place]
            is_needed = any(place in conflict for conflict in unexplained(conflicts, others))
            has_twin = self.nominal.duplicated and place <= GENERATOR
            if not is_needed and (has_twin or self._verdict(place) == HEALTHY):
                self.is_isolated[place] = self.is_confirmed[place] = False
                faulty.remove(place)
        # Twins that disagree, and a stuck sensor, speak for themselves.
        certain = [conflict[0] for conflict in conflicts if len(conflict) == 1]
        left = unexplained(conflicts, faulty + certain)
        self.suspects = likeliest(suspects(left), self.parity.relations, faulty + certain)
        if len(self.suspects) == 1:
            certain, self.suspects = certain + self.suspects, []
        for place in certain:
            if not self.is_isolated[place]:
                self._blame(place)
        self.undecided = self.undecided + self.nominal.step if self.suspects else 0.0

    def _alarms(self, has_converter: bool) -> list[list[int]]:
        """List the conflicts that the tests have found."""
        found: list[list[int]] = []
        witness = POWER if self.redundancy.leans_on_power else ROTOR
        is_lost = self.is_isolated[GENERATOR] and not self.nominal.duplicated
        for place, test, other in (
            (ROTOR, self.rotor, POWER if is_lost else GENERATOR),
            (GENERATOR, self.generator, witness),
            (POWER, self.power, ROTOR if is_lost else GENERATOR),
        ):
            if test.kind == HEALTHY or (test.duplicated and test.finding.sensor > 0):
                continue  # the sound twin has taken over
            if test.duplicated or test.kind == SENSOR_STUCK:
                found.append([place])
            else:
                found.append([place, other] if has_converter else [place, other, TORQUE])
        if has_converter and self.torque.kind == SENSOR_STUCK:
            found.append([TORQUE])
        if has_converter and self.converter.verdict != HEALTHY:
            found.append([TORQUE, CONVERTER])
        return found

    def _blame(self, place: int) -> None:
        """The tests that leant on the component start afresh without it."""
        self.is_isolated[place] = True
        if self.nominal.duplicated and place <= GENERATOR:
            return
        for other, test in ((ROTOR, self.rotor), (GENERATOR, self.generator), (POWER, self.power)):
            if not (self.is_isolated[other] or test.duplicated or test.kind == SENSOR_STUCK):
                test.withdraw()

    def _verdict(self, place: int) -> int:
        return self.converter.verdict if place == CONVERTER else self.test_at(place).kind

    def test_at(self, place: int) -> SensorTest:
        if place <= GENERATOR:
            return self.rotor if place == ROTOR else self.generator
        return self.torque if place == TORQUE else self.power

    def _report(self, place: int, finding: Finding) -> None:
        verdict, has_twin = self._verdict(place), self.nominal.duplicated and place <= GENERATOR
        sensor = 0 if place == CONVERTER else 1
        if has_twin and verdict != HEALTHY:
            finding.set(verdict, self.test_at(place).finding.sensor)
        elif not self.is_isolated[place]:
            is_open = self.undecided > PATIENCE and place in self.suspects
            finding.set(AMBIGUOUS if is_open else HEALTHY)
        elif verdict != HEALTHY:
            self.is_confirmed[place] = True
            finding.set(verdict, sensor)
        elif self.is_confirmed[place]:  # it has recovered, and the other tests are yet to clear
            finding.set(HEALTHY)
        else:  # twins that agree are both wrong
            finding.set(UNKNOWN, 0 if has_twin else sensor)
