"""Diagnosis of all actuators and sensors by sequential likelihood-ratio tests."""

import math
from typing import ClassVar

from windftc.core.nominal import Nominal
from windftc.core.part import Channel
from windftc.core.signals import BLADES, CONVERTER, GENERATOR, PLACES, ROTOR, Demands, Signals
from windftc.core.units import DEGREE
from windftc.diagnosis.base import (
    DOES_NOT_FIT,
    HEALTHY,
    LEARNING,
    LEARNT_WITHOUT_MOTION,
    PITCH_RUNAWAY,
    STUCK_BLADE,
    WATCHING,
    Diagnoser,
    blames_sensor,
)
from windftc.diagnosis.isolation.isolator import Isolator
from windftc.diagnosis.isolation.runaway import RunawayTest
from windftc.diagnosis.likelihood.blade import MINOR_SHARE, BladeTest
from windftc.diagnosis.likelihood.converter import ConverterTest
from windftc.diagnosis.likelihood.drivetrain import COMPONENTS, DrivetrainTest
from windftc.diagnosis.likelihood.fit_check import FitCheck
from windftc.diagnosis.likelihood.learning.blade import LearntBladeTest
from windftc.diagnosis.likelihood.learning.course import Course
from windftc.diagnosis.likelihood.monitor import BladeMonitor
from windftc.diagnosis.likelihood.probe import Probe
from windftc.diagnosis.likelihood.sensors import SensorTest
from windftc.diagnosis.likelihood.settings import LikelihoodSettings
from windftc.estimation.drive_change import DriveChange
from windftc.estimation.redundancy import AnalyticalRedundancy


class Likelihood(Diagnoser):
    """A blade's sensors are judged first, so that its actuator is judged on a sound reading."""

    state: ClassVar[tuple[str, ...]] = (
        "redundancy",
        "sensors",
        "blades",
        "converter",
        "drivetrain",
        "probe",
        "course",
        "fit_check",
        "runaways",
    )

    def __init__(self, settings: LikelihoodSettings, nominal: Nominal) -> None:
        super().__init__()
        self.settings = settings
        steps = 3600.0 * settings.false_alarm_hours / nominal.step
        minor, learns = steps / MINOR_SHARE, settings.learns
        self.scale = 1.0 / math.log(steps)
        self.duplicated = nominal.duplicated
        self.watches_drivetrain = settings.watch == "all"
        self.redundancy = AnalyticalRedundancy(nominal)
        self.sensors = [SensorTest(place, minor, learns, nominal) for place in range(GENERATOR + 1)]
        self.converter = ConverterTest(minor, learns, nominal)
        speeds = self.sensors[ROTOR:]
        self.drivetrain = DrivetrainTest(speeds, self.converter, self.redundancy, minor)
        self.trusts_torque_and_power = False
        self.probe = Probe(settings.probe_deg * DEGREE, nominal)
        self.excites = settings.probe
        self.runaways = [RunawayTest(nominal) for _ in range(BLADES)]
        self.blades: list[BladeMonitor[Isolator]] = []
        self.course: Course | None = None
        self.fit_check: FitCheck | None = None
        if learns:
            self._learn_drives(nominal)
        else:
            self._trust_data_sheet(nominal)

    def _trust_data_sheet(self, nominal: Nominal) -> None:
        tests = [BladeTest(b, self.settings, self.sensors[b], nominal) for b in range(BLADES)]
        self.blades.extend(tests)
        self.fit_check = FitCheck(tests, nominal.step)

    def _learn_drives(self, nominal: Nominal) -> None:
        settings = self.settings
        tests = [LearntBladeTest(b, settings, self.sensors[b], nominal) for b in range(BLADES)]
        self.blades.extend(tests)
        floors = {PLACES[place]: self.sensors[place].floor for place in range(CONVERTER)}
        floors |= {"converter": self.converter.floor, "power": self.drivetrain.power.floor}
        self.course = Course(settings.learn or 0.0, tests, floors, self.probe, nominal)
        if settings.learnt is not None:
            self.course.take(settings.learnt)

    def status(self) -> int:
        if self.course is None:
            has_failed = self.fit_check is not None and self.fit_check.has_failed
            return DOES_NOT_FIT if has_failed else WATCHING
        if not self.course.is_over:
            return LEARNING
        return LEARNT_WITHOUT_MOTION if self.course.lacked_motion else WATCHING

    def start(self, measured: Signals) -> None:
        if self.course is not None and self.settings.learnt is not None:
            self.course.check_step(self.settings.learnt)  # not before: a replay has its own step
        self.redundancy.start(measured)
        self.probe.smooth.value = measured.pitch[0]
        for blade in range(BLADES):
            self.blades[blade].rest_at(measured.pitch[blade])

    def resume(self, measured: Signals) -> None:
        self.redundancy.resume(measured)
        for test in self.sensors:
            test.resume()
        for blade in range(BLADES):
            self.blades[blade].resume(measured.pitch[blade])
            self.runaways[blade].resume()
        self.converter.resume()
        self.drivetrain.resume()

    def update(self, measured: Signals, last: Demands) -> None:
        fits = self.status() != DOES_NOT_FIT
        if fits and not self._is_beyond_lesson():
            self._test_blades(measured, last)
        for blade in range(BLADES):
            if self.has_channels[blade]:
                self._test_runaway(blade, fits, measured, last)
        if self.watches_drivetrain:
            self.drivetrain.update(measured, last, self.has_channels, self.findings)
        if self.course is not None and not self.course.is_over and self.is_producing:
            self.course.update(self.has_channels)

    def _is_beyond_lesson(self) -> bool:
        """What was learnt in production does not hold at a stop's rates, angles and loads."""
        return self.course is not None and not self.is_producing

    def _test_blades(self, measured: Signals, last: Demands) -> None:
        self.redundancy.follow_blades(measured, last)
        # Sensors of one make count in the same steps, so one that moves speaks for all.
        is_fine = False
        for blade in range(BLADES):
            is_fine = is_fine or self.sensors[blade].has_shown_fine_steps()
        for blade in range(BLADES):
            self.sensors[blade].may_rest_still = not is_fine or self.course is not None
            if self.has_channels[blade]:
                self._test_blade(blade, measured, last)
        if self.fit_check is not None:
            self.fit_check.update(self.findings)
            if self.fit_check.has_failed:
                self._stop_watching_blades()

    def _stop_watching_blades(self) -> None:
        for blade in range(BLADES):
            self.blades[blade].suspend()
            self.sensors[blade].level = 0.0
            self.findings[blade].set(HEALTHY)

    def _test_sensors(self, place: int, measured: Signals) -> None:
        test, redundancy = self.sensors[place], self.redundancy
        test.update(measured.readings[place], redundancy.of(place, 1), redundancy.of(place, 2))
        self.findings[place].set(test.kind, test.finding.sensor)

    def _test_blade(self, place: int, measured: Signals, last: Demands) -> None:
        blade, sensors = self.blades[place], self.sensors[place]
        before = sensors.finding.sensor
        self._test_sensors(place, measured)
        faulty = sensors.finding.sensor
        has_no_reading = sensors.kind != HEALTHY and (faulty == 0 or not self.duplicated)
        if has_no_reading or (faulty > 0 and before == 0):
            blade.suspend()
        blade.update(measured, faulty, last.pitch[place])
        if sensors.kind == HEALTHY:
            verdict = blade.verdict()
            self.findings[place].set(verdict, 1 if blames_sensor(verdict) else 0)

    def _test_runaway(self, blade: int, fits: bool, measured: Signals, last: Demands) -> None:
        """It needs no model, so it goes on while the drives are learnt or the data sheet fails."""
        finding, reading = self.findings[blade], measured.readings[blade].mean()
        if not fits:
            finding.set(HEALTHY)
        if self.duplicated and self.sensors[blade].kind != HEALTHY:
            self.runaways[blade].resume()
        elif self.runaways[blade].update(reading, last.pitch[blade], finding.verdict != HEALTHY):
            finding.set(PITCH_RUNAWAY)
        elif self._is_beyond_lesson() and self.runaways[blade].is_left_behind():
            finding.set(STUCK_BLADE)

    def change_of(self, blade: int) -> DriveChange | None:
        return None if self.course is None else self.course.blades[blade].isolator.fit.latest

    def excite(self, demands: Demands) -> None:
        self.probe.add(demands)

    def channels(self) -> list[Channel]:
        return self.settings.channels()

    def log(self, values: list[float]) -> None:
        for blade in range(BLADES):
            values.append(float(self.findings[blade].verdict))
            values.append(self._residual(max(self.blades[blade].level, self.sensors[blade].level)))
            isolator = self.blades[blade].isolator
            values.append(isolator.severity)
            values.append(isolator.extra_lag)
            values.append(float(isolator.kinds))
        if self.watches_drivetrain:
            self._log_drivetrain(values)
        values.append(float(self.status()))

    def _log_drivetrain(self, values: list[float]) -> None:
        for place in COMPONENTS:
            is_converter = place == CONVERTER
            level = self.converter.level if is_converter else self.drivetrain.test_at(place).level
            values.append(float(self.findings[place].verdict))
            values.append(self._residual(level))

    def _residual(self, level: float) -> float:
        """Return the statistic's logarithm, scaled to be 1 at its threshold."""
        return max(1.0 + self.scale * math.log(level + 1e-300), 0.0)
