"""The wind that the rotor feels, from the speed, the torque and the pitch."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass, Notch
from windftc.core.part import Part
from windftc.core.signals import Signals, clamp
from windftc.laws.production import design
from windftc.laws.production.design import Design
from windftc.laws.production.operating_curve import OperatingCurve
from windftc.laws.production.speed import Speed

DAMPING: Final = 0.7
NUDGE: Final = 0.5  # m/s, over which the torque's slope is taken
# A stalled or resting rotor's torque hardly follows the wind. This floor under the slope, in rated
# torques per rated wind, keeps the estimator's gain finite there.
LEAST_SLOPE: Final = 0.1
CALM: Final = 2.0  # m/s
STORM: Final = 40.0


class WindSpeedEstimator(Part):
    """An observer of J·ω' = Q(v - x', ω, β) - T, with the wind v as a state.

    x' is the speed of a floater's hub. With e the error in ω, the observer adds 2ζΩ·e to ω' and
    sets v' = Ω²·J·e/(∂Q/∂v). So its error decays at the same frequency Ω in any wind.
    """

    state: ClassVar[tuple[str, ...]] = ("speed", "wind", "notch", "gust", "mean")

    def __init__(self, plan: Design, step: float) -> None:
        curve, platform = plan.curve, plan.model.platform
        self.curve: OperatingCurve = curve
        self.inertia: float = plan.inertia
        self.frequency: float = design.ESTIMATOR * plan.pace
        self.least_slope: float = LEAST_SLOPE * curve.rated_torque / curve.rated_wind
        self.hub_arm: float = 1.0 / platform.platform_pitch if platform else 0.0
        self.step = step
        self.speed = 0.0
        self.wind = 0.0
        self.notch = Notch(design.BLADE_PASSING_WIDTH, step)
        self.gust = LowPass(design.GUST * plan.pace, step)
        self.mean = LowPass(design.MEAN_WIND * plan.pace, step)
        self.gust_change = 0.0  # in the last step

    def start(self, speed: float, pitch: float, torque: float) -> None:
        """Begin with the least wind that balances `torque`."""
        wind = CALM
        while wind < STORM and self.curve.torque(wind, speed, pitch) < torque:
            wind += 0.02
        self.speed = speed
        self.wind = self.gust.value = self.mean.value = wind
        self.notch.rest_at(wind)

    def update(self, speed: Speed, measured: Signals, torque: float) -> None:
        wind = self.wind - self.hub_arm * measured.platform_pitch_rate
        pitch, error = measured.mean_pitch(), speed.rigid - self.speed
        driving = self.curve.torque(wind, self.speed, pitch)
        slope = (self.curve.torque(wind + NUDGE, self.speed, pitch) - driving) / NUDGE
        pull = self.step * self.frequency * error
        self.speed += self.step * (driving - torque) / self.inertia + 2.0 * DAMPING * pull
        change = pull * self.frequency * self.inertia / max(slope, self.least_slope)
        self.wind = clamp(self.wind + change, CALM, STORM)
        smooth, before = self.notch.update(self.wind, speed.blade_passing()), self.gust.value
        self.gust_change = self.gust.update(smooth) - before
        self.mean.update(smooth)
