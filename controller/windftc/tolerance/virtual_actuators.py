"""Virtual actuators for the pitch and the converter (Blesa et al., 2014, eqs. 59, 62, 73 to 75)."""

import math
from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.nominal import Nominal
from windftc.core.part import Channel, Part
from windftc.core.signals import BLADES, CONVERTER, Demands, Signals, clamp
from windftc.core.units import KILO
from windftc.diagnosis.base import (
    CONVERTER_OFFSET,
    PITCH_BIAS,
    UNKNOWN,
    may_be_slowing,
)
from windftc.diagnosis.joint import JointDiagnosis
from windftc.estimation.converter_model import ConverterModel
from windftc.estimation.drive_change import DriveChange, trusted
from windftc.estimation.dynamics_fit import DynamicsFit
from windftc.estimation.loop import LOOP_SHARE, advance_in_loop
from windftc.estimation.window import SlidingSums
from windftc.tolerance.base import Compensator
from windftc.tolerance.effectiveness import Effectiveness
from windftc.tolerance.learnt_actuator import Trim
from windftc.tolerance.virtual_actuators_settings import VirtualActuatorsSettings

BLOCK_TIME: Final = 0.5  # s
SETTLING: Final = 0.6  # s
FIT_SHARE: Final = 0.6  # less than LOOP_SHARE, whose longer memory would lag a growing fault
CARRY_TIME: Final = 0.2  # s
FADE_CORNER: Final = 4.0  # rad/s
TORQUE_BLOCKS: Final = 10
# Less than for a name, so that it follows a growing fault.
AGREEMENT: Final = 1.5
LOOP_AGREEMENT: Final = 0.7
MOST_OFFSET: Final = 0.25  # of the rated torque, which bounds the harm of a wrong verdict
LEAST_DENIED: Final = 0.02  # of the rated torque; the power is too inexact to deny a smaller error
DENIED_SHARE: Final = 0.5  # of the sensor's error; if the power shows less, it sides with health
OFFSET_RATE: Final = 0.15  # of the rated torque per s; a step would ring the shaft


class VirtualPitchActuator(Part):
    """The healthy actuator's transfer function over the estimated one's.

    That is the demand plus Δinertia·β'' + Δlag·β', with β a healthy blade's response to it. The
    coefficients are bounded, so no estimate can make it unstable. In a loop on the readings the
    healthy model takes in their noise too, as a healthy blade would.
    """

    state: ClassVar[tuple[str, ...]] = ("fit", "model", "found", "inertia", "lag", "is_on", "carry")

    def __init__(self, window: float, nominal: Nominal) -> None:
        share = FIT_SHARE if nominal.loop_is_measured else 0.0
        self.fit = DynamicsFit(nominal, BLOCK_TIME, round(window / BLOCK_TIME), SETTLING, share)
        self.model = nominal.healthy_servo()
        self.step = nominal.step
        self.found = [0.0, 0.0]
        self.inertia = LowPass(FADE_CORNER, nominal.step)
        self.lag = LowPass(FADE_CORNER, nominal.step)
        self.is_on = False
        self.share = LOOP_SHARE if nominal.loop_is_measured else 0.0
        # Such a loop also takes the slow part out of the noise, so the fit is surer than it says.
        self.agreement = LOOP_AGREEMENT if nominal.loop_is_measured else AGREEMENT
        self.reading = 0.0
        self.pitch_min = nominal.limits.pitch_min
        self.keep = math.exp(-nominal.step / CARRY_TIME)
        self.carry = 0.0

    def observe(self, angle: float, feedback: float, last_demand: float, is_on: bool) -> None:
        self.reading = angle
        if is_on != self.is_on:
            self.is_on, self.found = is_on, [0.0, 0.0]
            self.fit.restart(self.model.angle)
        elif is_on and self.fit.update(angle, feedback, last_demand):
            found, healthy, worst = (
                self.fit.estimate(self.agreement),
                self.fit.healthy,
                self.fit.points[-1],
            )
            self.found = [
                trusted(found.inertia - healthy.inertia, found.inertia_variance, worst.inertia),
                trusted(found.lag - healthy.lag, found.lag_variance, worst.lag),
            ]

    def adopt(self, change: DriveChange, angle: float, is_on: bool) -> None:
        """Take a diagnoser's estimate against the drive that it has learnt, in place of the fit."""
        worst, self.reading, self.is_on = self.fit.points[-1], angle, is_on
        self.found[0] = trusted(change.inertia, change.inertia_variance, worst.inertia) * is_on
        self.found[1] = trusted(change.lag, change.lag_variance, worst.lag) * is_on

    def demand(self, wanted: float) -> float:
        angle, rate = self.model.angle, self.model.rate
        travel = advance_in_loop(self.model, wanted, self.reading, self.share) - angle
        inertia, lag = self.inertia.update(self.found[0]), self.lag.update(self.found[1])
        demand = wanted + (inertia * (self.model.rate - rate) + lag * travel) / self.step
        # What the lower limit cuts off a noisy demand is made up in the next steps.
        demand += self.carry
        self.carry = self.keep * min(demand - min(self.pitch_min, wanted), 0.0)
        return demand


class VirtualActuators(Compensator):
    """Each switches in at an alarm that points to no sensor, before the fault has a name."""

    state: ClassVar[tuple[str, ...]] = (
        *("blades", "converter", "window", "offset"),
        *("trims", "effectiveness"),
    )

    def __init__(
        self, settings: VirtualActuatorsSettings, nominal: Nominal, diagnosis: JointDiagnosis
    ) -> None:
        super().__init__(nominal, diagnosis)
        self.blades = [VirtualPitchActuator(settings.window, nominal) for _ in range(BLADES)]
        found = [
            [each.change_of(blade) for blade in range(BLADES)] for each in diagnosis.diagnosers
        ]
        self.changes = [change for three in found for change in three if change][:BLADES]
        self.trims = [Trim(nominal.step) for _ in self.changes]
        self.effectiveness = [Effectiveness(nominal) for _ in range(BLADES)]
        self.is_trimmed = [False] * BLADES
        self.converter = ConverterModel(nominal)
        block_time = settings.torque_window / TORQUE_BLOCKS
        self.window = SlidingSums(2, block_time, TORQUE_BLOCKS, nominal.step)
        self.most_offset = MOST_OFFSET * nominal.rated_torque
        self.efficiency = nominal.efficiency
        self.least_denied = LEAST_DENIED * nominal.rated_torque + 4.0 * nominal.torque_noise
        self.offset_travel = OFFSET_RATE * nominal.rated_torque * nominal.step
        self.offset = 0.0

    def start(self, measured: Signals) -> None:
        for blade in range(BLADES):
            self.blades[blade].model.angle = measured.pitch[blade]
            self.effectiveness[blade].model.angle = measured.pitch[blade]

    def observe(self, measured: Signals, last: Demands) -> None:
        findings = self.diagnosis.findings
        for blade in range(BLADES):
            verdict, is_sound = findings[blade].verdict, findings[blade].sensor == 0
            is_on = may_be_slowing(verdict) and is_sound
            angle, feedback = measured.pitch[blade], measured.readings[blade].mean()
            self.effectiveness[blade].observe(angle, last.pitch[blade], findings[blade])
            if self.changes:
                self.blades[blade].adopt(self.changes[blade], angle, is_on)
                is_off = is_on or (verdict == PITCH_BIAS and is_sound)
                self.is_trimmed[blade] = is_off and not self.effectiveness[blade].is_on
            else:
                self.blades[blade].observe(angle, feedback, last.pitch[blade], is_on)
        self.converter.update(last.torque)
        is_suspect = UNKNOWN <= findings[CONVERTER].verdict <= CONVERTER_OFFSET
        found = 0.0
        if self.converter.has_reading and is_suspect:
            self.window.add([1.0, self._torque_error(measured)])
            count, errors = self.window.total(TORQUE_BLOCKS)
            found = clamp(errors / max(count, 1.0), -self.most_offset, self.most_offset)
        else:
            self.window.clear()
        self.offset += clamp(found - self.offset, -self.offset_travel, self.offset_travel)

    def _torque_error(self, measured: Signals) -> float:
        """Return the reading's error, or 0 if the power shows that the sensor is what is wrong."""
        error = self.converter.error(measured.generator_torque)
        per_torque = self.efficiency * measured.generator_speed
        shown = measured.power - per_torque * self.converter.expected
        is_plain = abs(error) > self.least_denied
        return 0.0 if is_plain and abs(shown) < DENIED_SHARE * abs(per_torque * error) else error

    def compensate(self, demands: Demands) -> None:
        for blade in range(BLADES):
            wanted = demands.pitch[blade]
            demand = self.blades[blade].demand(wanted)
            if self.changes:
                change, is_on = self.changes[blade], self.is_trimmed[blade]
                demand += self.trims[blade].update(wanted, demand - wanted, change, is_on)
            demands.pitch[blade] = self.effectiveness[blade].demand(demand)
        demands.torque -= self.offset

    def channels(self) -> list[Channel]:
        stems = (("VaFreq", "rad/s"), ("VaDamp", "-"))
        pitch = [(f"{stem}{blade + 1}", unit) for blade in range(BLADES) for stem, unit in stems]
        return [*pitch, ("VaOffset", "kN-m")]

    def log(self, values: list[float]) -> None:
        for blade in self.blades:
            frequency = 1.0 / math.sqrt(blade.fit.healthy.inertia + blade.inertia.value)
            values.append(frequency)
            values.append(0.5 * frequency * (blade.fit.healthy.lag + blade.lag.value))
        values.append(self.offset / KILO)
