"""The likelihood tests of one pitch actuator."""

import math
from typing import ClassVar, Final

from windftc.core.hydraulics import FAULTY, degrade, inertia_and_lag
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import Signals, clamp
from windftc.diagnosis.base import PITCH_BIAS, SENSOR_OFFSET, may_be_slowing
from windftc.diagnosis.isolation.actuator import ActuatorIsolator
from windftc.diagnosis.isolation.runaway import JUMP_DEVIATIONS
from windftc.diagnosis.likelihood.healthy_band import HealthyBand
from windftc.diagnosis.likelihood.monitor import JUMP_MEMORY, BladeMonitor
from windftc.diagnosis.likelihood.sensors import SensorTest
from windftc.diagnosis.likelihood.settings import LikelihoodSettings
from windftc.diagnosis.sequential import TOP_LEVEL, Ratio, RecoveryTest, ShiftTest
from windftc.estimation.loop import LoopError, advance_in_loop

# Each model's kind, severity and share of the false alarms. The mild ones are for an actuator that
# is faster than its data sheet, and for faults that are still growing.
BANK: Final = [
    ("high_air_content", 1.0, 0.11),
    ("high_air_content", 0.85, 0.03),
    ("hydraulic_leakage", 0.22, 0.04),
    ("pump_wear", 1.0, 0.05),
    ("hydraulic_leakage", 1.0, 0.03),
]
# Those take 78% on the three blades. Each of the 22 tests for a shift or a stuck sensor takes this.
MINOR_SHARE: Final = 0.01
SETTLING: Final = 3.0  # s, in which a start on a noisy or faulty reading dies away
# More than `LOOP_SHARE`, since the slow part of the motion holds most of a mild fault's evidence.
# The models then take longer to settle.
WIDE_LOOP_SHARE: Final = 0.95
LOOP_SETTLING: Final = 10.0  # s
LOOP_NOISE: Final = 1.03  # the residual's deviation in such a loop, over the sensor's
SHIFT_MARGIN: Final = 2.0  # band widths, since a lag is the fault models' to find
# A blade has fitted the data sheet once its extra lag was surely below this many seconds, or this
# share of its suspected fault's.
PROOF_LAG: Final = 0.02
PROOF_SHARE: Final = 0.35
PROOF_DEVIATIONS: Final = 3.0
MOVING_BLUR: Final = 0.01  # of the noise; a blade at rest has none
LEAST_RECOVERY: Final = 2.0  # nats against the mildest fault, which show that the blade has moved


class FaultModel(Part):
    """One changed actuator, and the evidence for and against it."""

    state: ClassVar[tuple[str, ...]] = (
        "servo",
        "ratio",
        "recovery",
        "support",
        "best_support",
    )

    def __init__(self, kind: str, severity: float, steps: float, nominal: Nominal) -> None:
        frequency, damping = degrade(nominal.frequency, nominal.damping, FAULTY[kind], severity)
        self.servo = nominal.servo(frequency, damping)
        self.extra_lag = inertia_and_lag(frequency, damping)[1] - nominal.lag
        self.ratio = Ratio(steps)
        self.recovery = RecoveryTest(nominal.step)
        self.support = 0.0  # since the fault began
        self.best_support = 0.0

    def restart(self) -> None:
        self.support = self.best_support = math.log(1.0 + self.ratio.value)
        self.ratio.value = 0.0
        self.recovery.restart()


class BladeTest(BladeMonitor[ActuatorIsolator]):
    """Runs a bank of fault models against the band of all actuators that count as healthy.

    With y the reading, f a fault model's angle, h the band's point nearest to f and σ the noise,
    a step's log-likelihood ratio is (f - h)·(y - (f + h)/2)/σ². Each model feeds it to a
    Shiryaev-Roberts statistic; see `sequential`.
    """

    state: ClassVar[tuple[str, ...]] = (
        "band",
        "models",
        "shift",
        "isolator",
        "level",
        "is_alarmed",
        "last_angle",
        "loop_error",
        "since_jump",
        "has_jumped",
        "wait",
        "is_unproven",
        "lag_sums",
        "least_lag",
    )

    def __init__(
        self, blade: int, settings: LikelihoodSettings, sensors: SensorTest, nominal: Nominal
    ) -> None:
        steps = 3600.0 * settings.false_alarm_hours / nominal.step
        isolator = ActuatorIsolator(nominal, settings.severities == "published")
        super().__init__(blade, sensors, isolator, nominal)
        self.band = HealthyBand(settings.parameter_error, nominal)
        self.models = [FaultModel(kind, size, steps / share, nominal) for kind, size, share in BANK]
        self.shift = ShiftTest(steps / MINOR_SHARE, nominal.step)
        self.share = WIDE_LOOP_SHARE if nominal.loop_is_measured else 0.0
        self.noise = nominal.pitch_noise * (LOOP_NOISE if nominal.loop_is_measured else 1.0)
        self.averaging = nominal.averaging
        self.jump = (
            2.0 * nominal.limits.pitch_rate * nominal.step + JUMP_DEVIATIONS * nominal.pitch_noise
        )
        self.last_angle = 0.0
        self.loop_error = LoopError(nominal.loop_is_measured)
        self.lag_sums = [0.0, 0.0]
        self.least_lag = 1.0  # s
        self.is_unproven = False  # the alarm came before any motion had shown the blade healthy
        self.settling = LOOP_SETTLING if nominal.loop_is_measured else SETTLING
        self.wait = self.settling

    def rest_at(self, angle: float) -> None:
        self.last_angle = angle
        for servo in self.band.models + [model.servo for model in self.models]:
            servo.angle, servo.rate = angle, 0.0

    def resume(self, angle: float) -> None:
        self.rest_at(angle)
        self.loop_error.value, self.wait = 0.0, self.settling
        self.level = TOP_LEVEL if self.is_alarmed else 0.0
        self.shift.restart()
        for model in self.models:
            model.ratio.value = 0.0
            model.recovery.restart()
        self.isolator.resume(angle)

    def suspend(self) -> None:
        self._restart(False)
        self.wait = self.settling

    def update(self, measured: Signals, faulty_sensor: int, last_demand: float) -> None:
        readings = measured.readings[self.blade]
        angle = self.sound_reading(measured, faulty_sensor)
        noise = self.noise if faulty_sensor else self.noise * self.averaging
        demand = self.loop_error.felt_demand(angle, readings.mean(), last_demand)
        last, share = self.last_angle, self.share
        self.last_angle = angle
        # Steps that the noise does not dither are an error of up to half a step, for any time.
        coarse = self.sensors.step_size()
        coarse = 0.5 * coarse if coarse > self.noise else 0.0
        self.watch_for_jump(abs(angle - last), self.jump + 2.0 * coarse)
        band = self.band
        band.advance(demand, last, share)
        deviation = math.sqrt(noise * noise + band.blur * band.blur)
        level = 0.0
        for model in self.models:
            faulty = advance_in_loop(model.servo, demand, last, share)
            nearest = clamp(faulty, band.low - coarse, band.high + coarse)
            evidence = (
                (faulty - nearest) * (angle - 0.5 * (faulty + nearest)) / (deviation * deviation)
            )
            if self.wait > 0.0:
                continue
            if self.is_alarmed:
                model.recovery.update(-evidence)
                model.support += evidence
                model.best_support = max(model.best_support, model.support)
            else:
                level = max(level, model.ratio.update(evidence))
        off, margin = angle - band.centre, SHIFT_MARGIN * band.reach + coarse
        above, below = (off - margin) / deviation, (-off - margin) / deviation
        if self.wait > 0.0:
            self.wait -= self.step
        elif self.is_alarmed:
            self.isolator.update(angle, readings.mean(), last_demand, self.has_jumped)
            if self.shift.has_cleared(above, below) and self._has_recovered():
                self._restart(False)
        else:
            band.learn(angle, deviation)
            if self.least_lag > PROOF_LAG:
                self._bound_lag(off, deviation)
            self.level = max(level, self.shift.update(above, below))
            if self.level > 1.0:
                self.is_unproven = self._is_unproven(deviation)
                self._restart(True)

    def _bound_lag(self, off: float, deviation: float) -> None:
        """Fit the deviation since the start by a lag, and keep that lag's least upper bound."""
        rate, sums = self.band.models[0].rate / deviation, self.lag_sums
        sums[0] -= rate * off / deviation
        sums[1] += rate * rate
        if sums[1] > 1.0:
            bound = (sums[0] + PROOF_DEVIATIONS * math.sqrt(sums[1])) / sums[1]
            self.least_lag = min(self.least_lag, bound)

    def _is_unproven(self, deviation: float) -> bool:
        """Say whether the blade moves, and was never seen to be free of the lag that it shows."""
        suspect = self.models[0]
        for model in self.models:
            suspect = model if model.ratio.value > suspect.ratio.value else suspect
        is_moving = self.band.blur > MOVING_BLUR * deviation
        return is_moving and self.least_lag > max(PROOF_LAG, PROOF_SHARE * suspect.extra_lag)

    def has_changed(self) -> bool:
        """Say whether its alarm has come to show far more lag than it can once have had."""
        return self.is_alarmed and self.least_lag < PROOF_SHARE * self._suspect().extra_lag

    def _suspect(self) -> FaultModel:
        suspect = self.models[0]
        for model in self.models:
            suspect = model if model.best_support > suspect.best_support else suspect
        return suspect

    def _restart(self, is_alarmed: bool) -> None:
        self.is_alarmed = is_alarmed
        self.has_jumped = self.since_jump < JUMP_MEMORY
        self.level = TOP_LEVEL if is_alarmed else 0.0
        self.shift.restart()
        for model in self.models:
            model.restart()
        self.isolator.restart(self.last_angle)

    def _has_recovered(self) -> bool:
        """Health shows in motion that would have revealed the fault, and reveals nothing."""
        verdict = self.isolator.verdict
        if verdict in (PITCH_BIAS, SENSOR_OFFSET):
            return True
        if self.models[0].recovery.evidence < LEAST_RECOVERY:
            return False
        return not may_be_slowing(verdict) or self._suspect().recovery.is_clear()
