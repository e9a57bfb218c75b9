"""The supervisor's own speed control, for the times when no law has the turbine."""

from typing import ClassVar, Final

from windftc.core.filters import Smoother
from windftc.core.nominal import Nominal
from windftc.core.part import Part
from windftc.core.signals import clamp
from windftc.core.units import DEGREE

# The response, and the rotor's sensitivity to pitch, from Jonkman et al. (2009), section 7.3. Over
# the rated torque, that sensitivity is much the same for any rotor, so it serves an untuned deck.
FREQUENCY: Final = 0.6  # rad/s
DAMPING: Final = 0.7
SENSITIVITY: Final = 4.8  # rated torques per rad, at zero pitch
DOUBLING_PITCH: Final = 6.3 * DEGREE
TOP_PITCH: Final = 25.0 * DEGREE  # beyond it the rotor is slow, and the sensitivity grows no more
CORNER: Final = 4.0  # rad/s, of two poles that keep noise and the shaft's ringing out


class Governor(Part):
    """PI control in velocity form: β' = Kp·(s' + Ki/Kp·(s - set point)), s the speed over rated.

    With T the time in which the rated torque brings the rotor to rated speed, and S the
    sensitivity at the present pitch, Kp = 2ζωT/S and Ki = ω²T/S. So it needs no tuning.
    """

    state: ClassVar[tuple[str, ...]] = ("filter", "speed", "has_started")

    def __init__(self, nominal: Nominal) -> None:
        rotor_speed = nominal.rated_speed / nominal.gear_ratio
        self.run_up_time = nominal.drivetrain.inertia * rotor_speed**2 / nominal.ratings.shaft_power
        self.frequency = FREQUENCY * nominal.scales.pace
        self.sensitivity = SENSITIVITY * nominal.scales.torque_sensitivity
        self.rated_speed = nominal.rated_speed
        self.fastest = nominal.limits.pitch_rate
        self.step = nominal.step
        self.filter = Smoother(CORNER, 2, nominal.step)
        self.speed = 0.0  # over the rated one
        self.acceleration = 0.0  # of that, 1/s
        self.has_started = False
        self.is_in_doubt = False  # of the speed

    def observe(self, generator_speed: float, is_in_doubt: bool) -> None:
        self.is_in_doubt = is_in_doubt
        if not self.has_started:
            self.has_started, self.speed = True, generator_speed / self.rated_speed
            self.filter.rest_at(self.speed)
        speed = self.filter.update(generator_speed / self.rated_speed)
        self.speed, self.acceleration = speed, (speed - self.speed) / self.step

    def pitch_rate(self, set_point: float, pitch: float) -> float:
        """A rotor whose speed is in doubt may be racing, so it gets the fastest rate."""
        if self.is_in_doubt:
            return self.fastest
        sensitivity = self.sensitivity * (1.0 + clamp(pitch, 0.0, TOP_PITCH) / DOUBLING_PITCH)
        wanted = 2.0 * DAMPING * self.acceleration + self.frequency * (self.speed - set_point)
        return self.frequency * self.run_up_time / sensitivity * wanted
