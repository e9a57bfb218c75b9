"""NREL's generator torque law, from cut-in to full load."""

import math

from windftc.errors import CaseError
from windftc.laws.base import Law
from windftc.laws.settings import BaselineTorqueSettings
from windftc.settings import Limits, Ratings
from windftc.signals import Demands, Signals
from windftc.units import DEGREE


class BaselineTorque(Law):
    """Torque as a function of generator speed, in five regions.

    Jonkman et al. (2009), section 7.2. Region 3 holds the power (Tutivén, 2018, eq. 2.14) or, in
    the variant for floating turbines, the rated torque (eq. 2.17).
    """

    def __init__(
        self, settings: BaselineTorqueSettings, ratings: Ratings, limits: Limits, step: float
    ):
        self.holds_torque = settings.kind == "constant"
        self.power = ratings.shaft_power
        self.rated_torque = self.power / ratings.generator_speed
        self.full_load_pitch = settings.full_load_pitch_deg * DEGREE
        self.gain = settings.region2_gain
        self.cut_in_speed = settings.cut_in_speed
        self.region2_speed = settings.region2_speed
        self.region3_speed = settings.region3_fraction * ratings.generator_speed
        self.synchronous_speed = self.region3_speed / (1.0 + settings.slip)
        self.slope15 = self.gain * self.region2_speed**2 / (self.region2_speed - self.cut_in_speed)
        top = self._full_load(self.region3_speed)
        self.slope25 = top / (self.region3_speed - self.synchronous_speed)
        if self.gain * self.region3_speed**2 > top or self.region2_speed >= self.region3_speed:
            raise CaseError(
                "control.torque: region 2 does not end below the rated torque and speed. "
                "Lower region2_gain or region2_speed, or raise the ratings."
            )
        root = math.sqrt(self.slope25 * (self.slope25 - 4.0 * self.gain * self.synchronous_speed))
        self.region25_speed = (self.slope25 - root) / (2.0 * self.gain)

    def demand(self, speed: float, measured: Signals, last: Demands) -> float:
        if speed >= self.region3_speed or last.mean_pitch() >= self.full_load_pitch:
            return self._full_load(speed)
        return self.partial_load(speed)

    def partial_load(self, speed: float) -> float:
        """Return the torque of regions 1 to 2½."""
        if speed <= self.cut_in_speed:
            return 0.0
        if speed < self.region2_speed:
            return self.slope15 * (speed - self.cut_in_speed)
        if speed < self.region25_speed:
            return self.gain * speed * speed
        return self.slope25 * (speed - self.synchronous_speed)

    def _full_load(self, speed: float) -> float:
        # A failed sensor may read zero. The limiter then cuts the torque to its maximum.
        return self.rated_torque if self.holds_torque else self.power / max(speed, 1e-3)
