"""Gain-scheduled PI control of the collective pitch."""

from typing import ClassVar

from windftc.laws.base import Law
from windftc.laws.settings import GspiSettings
from windftc.settings import Limits, Ratings
from windftc.signals import Demands, Signals, clamp
from windftc.units import DEGREE


class Gspi(Law):
    """β = g·(Kp·e + Ki·∫e), with e the speed error and g = 1/(1 + pitch/halving pitch).

    Jonkman et al. (2009), section 7.3; Tutivén (2018), eqs. 2.15 and 2.16. The integral term
    stays within the pitch range, so it does not wind up below rated wind. For the same reason it
    cannot balance a large overspeed at the start: the blades then feather at the rate limit.
    """

    state: ClassVar[tuple[str, ...]] = ("integral",)

    def __init__(self, settings: GspiSettings, ratings: Ratings, limits: Limits, step: float):
        self.kp = settings.kp
        self.ki_step = settings.ki * step
        self.halving_pitch = settings.halving_pitch_deg * DEGREE
        self.follows_measurement = settings.schedule == "measured"
        self.set_point = ratings.generator_speed
        self.pitch_min = limits.pitch_min
        self.pitch_max = limits.pitch_max
        self.integral = 0.0  # Ki·∫e, rad

    def start(self, speed: float, measured: Signals, last: Demands) -> None:
        pitch = last.mean_pitch()
        error = speed - self.set_point
        self.integral = pitch / self._correction(measured, last)
        # At fine pitch and under speed the loop rests on its limit, where nothing needs
        # balancing. The margin is for sensor noise.
        if error > 0.0 or pitch > self.pitch_min + DEGREE:
            self.integral -= (self.kp + self.ki_step) * error

    def demand(self, speed: float, measured: Signals, last: Demands) -> float:
        correction = self._correction(measured, last)
        error = speed - self.set_point
        self.integral = clamp(
            self.integral + self.ki_step * error,
            self.pitch_min / correction,
            self.pitch_max / correction,
        )
        return correction * (self.kp * error + self.integral)

    def _correction(self, measured: Signals, last: Demands) -> float:
        pitch = measured.mean_pitch() if self.follows_measurement else last.mean_pitch()
        return 1.0 / (1.0 + max(pitch, self.pitch_min) / self.halving_pitch)
