"""What the turbine's description says of the air's loads on a blade."""

from typing import Final

from windftc.core.description_settings import Description
from windftc.core.nominal import Nominal
from windftc.core.signals import BLADES, clamp
from windftc.core.similarity import NUDGE, FullLoad

# The tables hold the whole rotor's loads. These two turn them into root moments, and were measured
# on the 5 MW blade, where they vary by 7% from 8 to 20 m/s.
THRUST_ARM: Final = 0.6  # of the radius, for the thrust that a change of pitch makes
TORQUE_SHARE: Final = 0.93  # of a blade's torque; the rest reaches the hub as a force
LEAST_SENSITIVITY: Final = 0.1  # of that at full load; near stall the table's falls to 0
MOST_SHARE: Final = 0.7  # beyond it the two moments no longer tell a pitch from an offset
LOWEST_RATIO: Final = 2.0  # the tip-speed ratios between which the wind is sought
HIGHEST_RATIO: Final = 20.0
BISECTIONS: Final = 12


def model_of(nominal: Nominal) -> Description:
    assert nominal.model is not None  # a case with `rotor` and without it is refused
    return nominal.model


class Aerodynamics:
    """An operating point is the rotor's torque, its speed and the collective pitch."""

    def __init__(self, nominal: Nominal) -> None:
        full_load = FullLoad(model_of(nominal), nominal.ratings, nominal.drivetrain, nominal.limits)
        self.rotor = full_load.rotor
        self.arm = THRUST_ARM * self.rotor.radius
        self.typical_moment = self.arm * full_load.thrust / BLADES  # out of plane, at full load
        self.least_loss = LEAST_SENSITIVITY * self.arm * full_load.thrust_sensitivity / BLADES

    def wind(self, torque: float, speed: float, pitch: float) -> float:
        """Return the uniform wind that gives this operating point."""
        tip_speed = speed * self.rotor.radius
        low, high = tip_speed / HIGHEST_RATIO, tip_speed / LOWEST_RATIO
        for _ in range(BISECTIONS):
            middle = 0.5 * (low + high)
            if self.rotor.torque(middle, speed, pitch) < torque:
                low = middle
            else:
                high = middle
        return 0.5 * (low + high)

    def pitch_effect(self, torque: float, speed: float, pitch: float) -> list[float]:
        """Return the out-of-plane moment that a blade loses per radian toward feather, and the
        share of that which its in-plane moment loses."""
        rotor, wind = self.rotor, self.wind(torque, speed, pitch)
        less, more, per_radian = pitch - NUDGE, pitch + NUDGE, 1.0 / (2.0 * NUDGE * BLADES)
        lost_thrust = rotor.thrust(wind, speed, less) - rotor.thrust(wind, speed, more)
        lost_torque = rotor.torque(wind, speed, less) - rotor.torque(wind, speed, more)
        loss = max(self.arm * lost_thrust * per_radian, self.least_loss)
        share = TORQUE_SHARE * lost_torque * per_radian / loss
        return [loss, clamp(share, -MOST_SHARE, MOST_SHARE)]
