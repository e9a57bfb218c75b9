"""Discrete sliding-mode control of each blade, with a disturbance compensator."""

from typing import ClassVar, Final

from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import BLADES, Demands, Signals, sign
from windftc.core.units import DEGREE
from windftc.diagnosis.joint import JointDiagnosis
from windftc.estimation.disturbance import THESIS_STEP, DisturbanceEstimator
from windftc.tolerance.base import Compensator
from windftc.tolerance.disturbance_compensator_settings import DisturbanceCompensatorSettings
from windftc.tolerance.easing import Easing, noise_corner

REAL_SHARE: Final = 0.0  # around air in a hydraulic drive, only the sliding mode alone is safe
# Of the drive's natural frequency. Faster feedback hunts on a real drive's delay and dead band.
REAL_CORNER: Final = 0.7
HALVING_CORNER: Final = 12.0  # rad/s, for the easing


class SlidingMode(Part):
    """u = -d̂ + (cᵀb)⁻¹[cᵀr[k+1] - cᵀAx + qs - η·sign(s)], with s = cᵀ(x - r).

    Tutivén (2018), eq. 5.5, with A and b exact for a held demand. The state x is the healthy
    model's under the sent demands, plus the smoothed deviation from it.
    """

    state: ClassVar[tuple[str, ...]] = ("estimator", "easing", "reference")

    def __init__(self, settings: DisturbanceCompensatorSettings, nominal: Nominal) -> None:
        corner, order = noise_corner(nominal), 0 if nominal.pitch_is_exact else 2
        if nominal.actuators.kind != "modelled":
            corner, order = min(corner, REAL_CORNER * nominal.frequency), 2
        self.estimator = DisturbanceEstimator(nominal, settings.estimator_gain, corner, order)
        # A demand that runs ahead would saturate the model, and not the slow blade.
        self.estimator.motion.healthy.model.lift_limits()
        self.easing = Easing(settings.fast_share, HALVING_CORNER, REAL_SHARE, nominal)
        self.reference = nominal.healthy_servo()
        self.follows_model = settings.reference == "model"
        self.step = nominal.step
        self.weight = weight = settings.surface
        self.reaching: float = settings.reaching ** (nominal.step / THESIS_STEP)
        self.switching = settings.switching_deg * DEGREE
        a11, a12, a21, a22 = self.reference.transition
        self.by_angle, self.by_rate = a11 + weight * a21, a12 + weight * a22  # cᵀA
        self.by_demand = 1.0 - self.by_angle  # cᵀb

    def demand(self, wanted: float) -> float:
        motion, reference = self.estimator.motion, self.reference
        angle = motion.healthy.model.angle + motion.off.latest
        rate = motion.healthy.model.rate + motion.off.rate + self.step * motion.off.acceleration
        surface = angle - reference.angle + self.weight * (rate - reference.rate)
        if self.follows_model:
            reference.advance(wanted)
        else:
            reference.rate = (wanted - reference.angle) / self.step
            reference.angle = wanted
        target = reference.angle + self.weight * reference.rate + self.reaching * surface
        needed = (target - self.by_angle * angle - self.by_rate * rate) / self.by_demand
        switch = self.switching * sign(surface) if abs(surface) > 1e-9 else 0.0
        return needed - switch - self.easing.update(self.estimator.fault)


class DisturbanceCompensator(Compensator):
    state: ClassVar[tuple[str, ...]] = ("blades",)

    def __init__(
        self,
        settings: DisturbanceCompensatorSettings,
        nominal: Nominal,
        diagnosis: JointDiagnosis,
    ) -> None:
        super().__init__(nominal, diagnosis)
        self.blades = [SlidingMode(settings, nominal) for _ in range(BLADES)]

    def start(self, measured: Signals) -> None:
        for blade in range(BLADES):
            self.blades[blade].estimator.rest_at(measured.pitch[blade])
            self.blades[blade].reference.angle = measured.pitch[blade]

    def observe(self, measured: Signals, last: Demands) -> None:
        for blade in range(BLADES):
            angle, feedback = measured.pitch[blade], measured.readings[blade].mean()
            self.blades[blade].estimator.update(angle, feedback, last.pitch[blade])

    def compensate(self, demands: Demands) -> None:
        for blade in range(BLADES):
            demands.pitch[blade] = self.blades[blade].demand(demands.pitch[blade])
