"""The likelihood tests of one pitch drive, against what was learnt of it."""

import math
from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.signals import Signals
from windftc.diagnosis.base import PITCH_BIAS, SENSOR_OFFSET
from windftc.diagnosis.likelihood.learning.changes import Change, Signature
from windftc.diagnosis.likelihood.learning.isolator import LearntIsolator
from windftc.diagnosis.likelihood.learning.lesson import DriveLesson
from windftc.diagnosis.likelihood.learning.regressors import FIRST_PLAY, WIDE_SHARE, Regressors
from windftc.diagnosis.likelihood.learning.residual import Residual
from windftc.diagnosis.likelihood.learning.shift import Shift
from windftc.diagnosis.likelihood.learning.stray import Stray
from windftc.diagnosis.likelihood.learning.unrest import Unrest
from windftc.diagnosis.likelihood.learnt_settings import LearntDrive
from windftc.diagnosis.likelihood.monitor import JUMP_MEMORY, BladeMonitor
from windftc.diagnosis.likelihood.sensors import SensorTest
from windftc.diagnosis.likelihood.settings import LikelihoodSettings

SETTLING: Final = 5.0  # s, in which a start dies away
SETTLING_BLOCKS: Final = 8  # at least, to fill the filters of a slow log
# The published faults that are tested for, and each one's share of the false alarms. A test finds a
# fault of half its size, too.
SLOWINGS: Final = [("high_air_content", 0.13), ("pump_wear", 0.06), ("hydraulic_leakage", 0.02)]
OTHER_SHARE: Final = 0.02


class LearntBladeTest(BladeMonitor[LearntIsolator]):
    """Learns a drive once, and then holds it to that. So no fault is learnt by growing slowly.

    The tests of `Change` need no other blade, and so find a fault that all three have. The other
    blades are the reference of the tests for a shift, straying and unrest, where the causes that
    were not measured, such as a load or the cold, act on all three.
    """

    state: ClassVar[tuple[str, ...]] = (
        "regressors",
        "lesson",
        "is_learning",
        "residual",
        "signatures",
        "changes",
        "unrest",
        "shift",
        "stray",
        "isolator",
        "level",
        "is_alarmed",
        "since_jump",
        "has_jumped",
        "wait",
    )

    def __init__(
        self, blade: int, settings: LikelihoodSettings, sensors: SensorTest, nominal: Nominal
    ) -> None:
        self.regressors = Regressors(nominal)
        block_time = self.block_time = self.regressors.block_time
        blocks = 3600.0 * settings.false_alarm_hours / block_time
        self.siblings: list[LearntBladeTest] = []
        self.lesson = DriveLesson()
        self.is_learning = True
        self.residual = Residual(self.regressors, settings.parameter_error, nominal)
        self.signatures = [Signature(kind, nominal) for kind, _ in SLOWINGS]
        # The last test is for 0.2° more play.
        shares = [*[share for _, share in SLOWINGS], OTHER_SHARE]
        self.changes = [Change(blocks / share, block_time) for share in shares]
        self.unrest = Unrest(blocks / OTHER_SHARE, block_time)
        self.shift = Shift(blocks / OTHER_SHARE, self.residual, sensors)
        self.stray = Stray(self.residual, sensors)
        isolator = LearntIsolator(self.residual, settings.severities == "published", nominal)
        super().__init__(blade, sensors, isolator, nominal)
        self.nominal = nominal
        self.settling = max(SETTLING, SETTLING_BLOCKS * block_time)
        self.wait = self.settling

    def adopt(self, drive: LearntDrive) -> None:
        from windftc.diagnosis.likelihood.learning.design import lag_of

        self.is_learning = False
        self.residual.model.adopt(drive)
        self.residual.slow.value = drive.rate**2
        self.isolator.own_lag = lag_of(drive, self.nominal)[0]
        self.wait = max(self.wait, SETTLING_BLOCKS * self.block_time)

    def white_noise(self) -> float:
        """Return the deviation of a white noise in each step that hides as much as the real one."""
        return self.residual.model.white_deviation() * math.sqrt(self.regressors.block_samples)

    def rest_at(self, angle: float) -> None:
        self.regressors.rest_at(angle)
        for signature in self.signatures:
            signature.rest_at(angle)

    def resume(self, angle: float) -> None:
        self.rest_at(angle)
        self.wait = self.settling
        self.shift.restart()
        for test in [self.unrest, *self.changes]:
            test.restart()

    def suspend(self) -> None:
        self._clear()
        self.wait = self.settling

    def update(self, measured: Signals, faulty_sensor: int, last_demand: float) -> None:
        blade, regressors = self.blade, self.regressors
        angle = self.sound_reading(measured, faulty_sensor)
        change = abs(angle - regressors.last_angle)
        if self.is_learning and self.wait == 0.0:
            self.lesson.jump = max(self.lesson.jump, change)
        self.watch_for_jump(
            change, 2.0 * (regressors.servo.fastest * self.step + self.residual.model.jump)
        )
        for signature in self.signatures:
            signature.advance(last_demand)
        out_of_plane, in_plane = measured.out_of_plane_moment, measured.in_plane_moment
        if not regressors.update(angle, last_demand, out_of_plane[blade], in_plane[blade]):
            return
        is_settling = self.wait > 0.0
        self.wait = max(self.wait - self.block_time, 0.0)
        if self.is_learning:
            self._learn(is_settling)
            return
        self.residual.update(is_settling)
        self.isolator.fit.latest.off = self.residual.off
        faults = [signature.end_block(self.residual) for signature in self.signatures]
        if not is_settling:
            faults.append(-self.residual.terms[FIRST_PLAY + 2] / WIDE_SHARE)
            self._judge(self._level(faults, faulty_sensor > 0))

    def _learn(self, is_settling: bool) -> None:
        """The signatures' filters can wait: they fill while the drive settles after `adopt`."""
        if not is_settling:
            self.lesson.add(self.regressors.rows)
        for signature in self.signatures:
            signature.skip_block()

    def _level(self, faults: list[float], has_lost_twin: bool) -> float:
        """Give a block to every test, and return the highest level of alarm."""
        residual, is_free = self.residual, self.residual.is_free
        power = square = 0.0  # the most that a sibling without an alarm has
        for sibling in self.siblings:
            if not sibling.is_alarmed:
                power = max(power, sibling.unrest.power.value)
                square = max(square, sibling.stray.square.value)
        room = 2.0 if has_lost_twin else 1.0  # one sensor has twice the variance of two
        level = self.unrest.weigh(self.unrest.evidence(residual, room, power) if is_free else 0.0)
        for index, change in enumerate(self.changes):
            evidence = change.evidence(faults[index], residual) / room
            level = max(level, change.weigh(evidence if is_free else 0.0))
        # The mean of two sensors was learnt, so one alone is off by half of their gap.
        twin_margin = 0.5 * self.sensors.floor.margin * has_lost_twin
        doubt = math.sqrt(residual.model.doubt(self.regressors.rows))
        first, second = self.siblings[0].shift.drift.value, self.siblings[1].shift.drift.value
        level = max(level, self.shift.update(twin_margin, doubt, first, second))
        return max(level, self.stray.update(twin_margin, doubt, square))

    def _judge(self, level: float) -> None:
        if level > 1.0 and not self.is_alarmed:
            self.has_jumped = self.since_jump < JUMP_MEMORY + self.block_time
            self.isolator.restart()
        was_alarmed, self.is_alarmed, self.level = self.is_alarmed, level > 1.0, level
        if self.is_alarmed:
            self.isolator.update(
                self.has_jumped, self.sensors.stuck[0].is_frozen() and not self.nominal.duplicated
            )
            if self.isolator.verdict in (PITCH_BIAS, SENSOR_OFFSET) and not self.shift.is_up:
                self._clear()  # the other tests saw only its coming and going
        elif was_alarmed:
            self.isolator.restart()

    def _clear(self) -> None:
        self.is_alarmed, self.level = False, 0.0
        self.shift.clear()
        self.stray.clear()
        self.isolator.restart()
        for test in [self.unrest, *self.changes]:
            test.clear()
        self.wait = SETTLING_BLOCKS * self.block_time
