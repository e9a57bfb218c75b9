"""Diagnosis of all actuators and sensors by sequential likelihood-ratio tests."""

import math
from typing import ClassVar, Final

from windftc.diagnosis.base import HEALTHY, SENSOR_STUCK, UNKNOWN, Diagnoser
from windftc.diagnosis.converter_namer import ConverterNamer
from windftc.diagnosis.likelihood_blade import BladeTest
from windftc.diagnosis.likelihood_sensors import SensorTest
from windftc.diagnosis.probe import Probe
from windftc.diagnosis.sequential import ShiftTest
from windftc.diagnosis.settings import LikelihoodSettings
from windftc.estimation.converter_model import ConverterModel
from windftc.estimation.witness import Witnesses
from windftc.nominal import Nominal
from windftc.part import Channel, Part
from windftc.signals import BLADES, CONVERTER, GENERATOR, ROTOR, Demands, Signals
from windftc.units import DEGREE

# The false alarms are shared out. The blades' fault models take 78%, and each of the 19 tests for a
# shift or a stuck sensor takes this.
MINOR_SHARE: Final = 0.01


class ConverterTest(Part):
    """A shift of the torque counts, unless the power plainly denies it."""

    state: ClassVar[tuple[str, ...]] = ("model", "shift", "namer", "verdict", "level")

    def __init__(self, steps: float, nominal: Nominal) -> None:
        self.model = ConverterModel(nominal)
        self.shift = ShiftTest(steps, nominal.step)
        self.namer = ConverterNamer(nominal)
        self.nominal = nominal
        self.verdict = HEALTHY
        self.level = 0.0

    def update(self, measured: Signals, speed: float, last_demand: float) -> None:
        is_first = not self.model.started  # the host has had no torque to report yet
        expected, nominal = self.model.update(last_demand), self.nominal
        self.namer.follow(last_demand)
        if is_first:
            return
        error, margin = measured.generator_torque - expected, self.model.margin
        speed = max(speed, 0.01 * nominal.rated_speed)
        by_power = measured.power / (nominal.efficiency * speed) - expected
        doubt = nominal.generator_noise * abs(expected) + nominal.power_noise / nominal.efficiency
        if abs(error - by_power) > 6.0 * (doubt / speed + nominal.torque_noise):
            error = 0.0 if abs(by_power) < 0.5 * abs(error) else error
        above = (error - margin) / nominal.torque_noise
        below = (-error - margin) / nominal.torque_noise
        if self.verdict == HEALTHY:
            self.level = self.shift.update(above, below)
            if self.level > 1.0:
                self.verdict, self.level = UNKNOWN, 1e3
                self.shift.restart()
                self.namer.restart()
        elif self.shift.has_cleared(above, below):
            self.verdict = HEALTHY
        else:
            self.verdict = self.namer.update(measured.generator_torque, expected)


class Likelihood(Diagnoser):
    """A blade's sensors are judged first, so that its actuator is judged on a sound reading."""

    state: ClassVar[tuple[str, ...]] = ("witnesses", "sensors", "blades", "converter", "probe")

    def __init__(self, settings: LikelihoodSettings, nominal: Nominal) -> None:
        super().__init__()
        self.settings = settings
        steps = 3600.0 * settings.false_alarm_hours / nominal.step
        minor, error = steps / MINOR_SHARE, settings.parameter_error
        self.scale = 1.0 / math.log(steps)
        self.duplicated = nominal.duplicated
        self.watches_drivetrain = settings.watch == "all"
        self.witnesses = Witnesses(nominal)
        self.sensors = [SensorTest(place, minor, nominal) for place in range(GENERATOR + 1)]
        self.blades = [BladeTest(steps, minor, error, nominal) for _ in range(BLADES)]
        self.converter = ConverterTest(minor, nominal)
        self.probe = Probe(settings.probe_deg * DEGREE, nominal)
        self.excites = settings.probe

    def start(self, measured: Signals) -> None:
        self.witnesses.start(measured)
        self.probe.smooth.value = measured.pitch[0]
        for blade in range(BLADES):
            self.blades[blade].rest_at(measured.pitch[blade])

    def update(self, measured: Signals, last: Demands) -> None:
        self.witnesses.follow_blades(measured, last)
        for blade in range(BLADES):
            self._judge_blade(blade, measured, last)
        if self.watches_drivetrain:
            self._judge_drivetrain(measured, last)

    def _judge_sensors(self, place: int, measured: Signals) -> None:
        test, witnesses = self.sensors[place], self.witnesses
        test.update(measured.readings[place], witnesses.of(place, 1), witnesses.of(place, 2))
        self.findings[place].set(test.kind, test.finding.sensor)

    def _judge_drivetrain(self, measured: Signals, last: Demands) -> None:
        witnesses, generator = self.witnesses, self.sensors[GENERATOR].finding
        witnesses.follow_speeds(measured, last, generator.sensor)
        self._judge_sensors(ROTOR, measured)
        self._judge_sensors(GENERATOR, measured)
        speed = measured.generator_speed
        if generator.sensor > 0:
            sound = measured.readings[GENERATOR].of(3 - generator.sensor)
            speed = (
                sound if self.duplicated else measured.rotor_speed * witnesses.nominal.gear_ratio
            )
        self.converter.update(measured, speed, last.torque)
        self.findings[CONVERTER].set(self.converter.verdict)

    def _judge_blade(self, place: int, measured: Signals, last: Demands) -> None:
        blade, sensors = self.blades[place], self.sensors[place]
        before = sensors.finding.sensor
        self._judge_sensors(place, measured)
        faulty = sensors.finding.sensor
        has_no_reading = sensors.kind != HEALTHY and (faulty == 0 or not self.duplicated)
        if has_no_reading or (faulty > 0 and before == 0):
            blade.suspend()
        blade.update(measured.readings[place], faulty, last.pitch[place])
        if sensors.kind == HEALTHY:
            verdict = blade.verdict()
            self.findings[place].set(verdict, 1 if verdict >= SENSOR_STUCK else 0)

    def excite(self, demands: Demands) -> None:
        self.probe.add(demands)

    def channels(self) -> list[Channel]:
        return self.settings.channels()

    def log(self, values: list[float]) -> None:
        for blade in range(BLADES):
            values.append(float(self.findings[blade].verdict))
            values.append(self._residual(max(self.blades[blade].level, self.sensors[blade].level)))
            values.append(self.blades[blade].namer.severity)
        if not self.watches_drivetrain:
            return
        for place in (ROTOR, GENERATOR):
            values.append(float(self.findings[place].verdict))
            values.append(self._residual(self.sensors[place].level))
        values.append(float(self.converter.verdict))
        values.append(self._residual(self.converter.level))

    def _residual(self, level: float) -> float:
        """Return the statistic's logarithm, scaled to be 1 at its threshold."""
        return max(1.0 + self.scale * math.log(level + 1e-300), 0.0)
