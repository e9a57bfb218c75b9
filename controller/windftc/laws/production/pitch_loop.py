"""The production controller's pitch: the speed loop, above a floor that shaves the thrust."""

from typing import ClassVar, Final

from windftc.core.filters import LowPass
from windftc.core.part import Part
from windftc.core.signals import clamp
from windftc.laws.production import design
from windftc.laws.production.design import Design
from windftc.laws.production.operating_curve import OperatingCurve
from windftc.laws.production.schedule import Schedule, scheduled
from windftc.laws.production.wind_estimator import WindSpeedEstimator

# The feedforward fades in between these shares of the rated wind.
FEEDFORWARD_FROM: Final = 0.95
FEEDFORWARD_TO: Final = 1.05


class PeakShaver(Part):
    """Finds the least pitch: that of the most power, or the one at the limit of the thrust.

    It integrates the thrust that the rotor's table would give beyond the limit, at the present
    speed and the estimated wind.
    """

    state: ClassVar[tuple[str, ...]] = ("pitch",)

    def __init__(self, plan: Design, step: float) -> None:
        self.curve: OperatingCurve = plan.curve
        self.best = Schedule(plan.best_pitches, 0.0, design.WIND_STEP)
        self.pitch_per_thrust = scheduled(plan, "pitch_per_thrust")
        self.weight: float = design.SHAVER * plan.pace * step
        self.pitch = 0.0

    def start(self, wind: WindSpeedEstimator, speed: float) -> None:
        for _ in range(20):
            self._move(wind, speed, 0.5)

    def update(self, wind: WindSpeedEstimator, speed: float) -> None:
        self._move(wind, speed, self.weight)

    def _move(self, wind: WindSpeedEstimator, speed: float, weight: float) -> None:
        excess = self.curve.thrust(wind.wind, speed, self.pitch) - self.curve.thrust_limit
        shaved = self.pitch + weight * excess * self.pitch_per_thrust.at(self.pitch)
        self.pitch = max(shaved, self.best.at(wind.mean.value))


class PitchLoop(Part):
    """β = Kp·e + I, with I' = Ki·e + Kf·v', e the speed error and v the estimated wind.

    The gains follow the pitch. They stand inside the integral, so a change of them makes no bump.
    """

    state: ClassVar[tuple[str, ...]] = ("integral", "pitch", "mean_pitch")

    def __init__(self, plan: Design, step: float) -> None:
        self.kp = scheduled(plan, "kp")
        self.ki = scheduled(plan, "ki")
        self.feedforward = scheduled(plan, "feedforward")
        self.rated_wind: float = plan.curve.rated_wind
        self.pitch_max: float = plan.setup.limits.pitch_max
        self.step = step
        self.integral = 0.0
        self.pitch = 0.0
        self.mean_pitch = LowPass(design.SCHEDULE * plan.pace, step)

    def start(self, pitch: float, error: float) -> None:
        self.pitch = self.mean_pitch.value = pitch
        self.integral = pitch - self.kp.at(pitch) * error

    def update(self, error: float, wind: WindSpeedEstimator, floor: float) -> float:
        mean = self.mean_pitch.update(self.pitch)
        beyond = wind.gust.value / self.rated_wind - FEEDFORWARD_FROM
        share = clamp(beyond / (FEEDFORWARD_TO - FEEDFORWARD_FROM), 0.0, 1.0)
        self.integral += self.step * self.ki.at(mean) * error
        self.integral += share * self.feedforward.at(mean) * wind.gust_change
        self.integral = clamp(self.integral, floor, self.pitch_max)
        self.pitch = max(self.integral + self.kp.at(mean) * error, floor)
        return self.pitch
