"""What a control law must do, and what it has to go on."""

from typing import ClassVar, Final

from windftc.core.description_settings import Description
from windftc.core.filters import LowPass
from windftc.core.hardware_settings import ActuatorSettings
from windftc.core.part import Part
from windftc.core.settings import Drivetrain, Limits, Ratings
from windftc.core.signals import Demands, Signals
from windftc.core.similarity import Scales
from windftc.core.units import DEGREE

PITCHING: Final = 1.0 * DEGREE  # above fine pitch; from here the turbine counts as at full load
FADE_CORNER: Final = 0.3  # rad/s

# A generator can only brake, but a torque that outlasts the rotation would turn the rotor
# backwards. So the most that any law may demand falls to zero between these shares of the rated
# speed. The upper lies below any cut-in speed, and the span leaves time for the rate limit.
TAPER_START: Final = 0.4
TAPER_END: Final = 0.1
TAPER_TOP: Final = 2.0  # of the rated torque, in the place of a torque_max that limits nothing


class Setup:
    """What a law may know of the turbine and of the other laws, when it is built."""

    def __init__(
        self,
        turbine: str,
        ratings: Ratings,
        limits: Limits,
        actuators: ActuatorSettings,
        drivetrain: Drivetrain,
        model: Description | None,
        torque_law: str,
        step: float,
        scales: Scales,
    ) -> None:
        self.scales = scales
        self.turbine = turbine
        self.ratings = ratings
        self.limits = limits
        self.actuators = actuators.data_sheet()
        self.drivetrain = drivetrain
        self.model = model  # which the benchmark and an untuned deck lack
        self.torque_law = torque_law
        self.step = step


class Loop(Part):
    """What all the laws see in a step: measurements, the last limited demands, and set points."""

    state: ClassVar[tuple[str, ...]] = ("last", "speed_filter", "full_load")

    def __init__(self, setup: Setup, measured: Signals, filter_corner: float) -> None:
        self.measured = measured
        self.last = Demands()
        self.speed_filter = LowPass(filter_corner, setup.step)
        self.full_load = LowPass(FADE_CORNER, setup.step)  # fades between 0 and 1
        self.full_load_pitch = setup.limits.pitch_min + PITCHING
        self.speed = 0.0  # of the generator, filtered
        self.set_speed = setup.ratings.generator_speed
        self.set_power = setup.ratings.shaft_power
        self.planned_torque = 0.0  # from a pitch law that plans both

    def start(self) -> None:
        self.speed = self.speed_filter.value = self.measured.generator_speed
        self.full_load.value = 1.0 if self.is_pitching() else 0.0

    def update(self) -> None:
        self.speed = self.speed_filter.update(self.measured.generator_speed)
        self.full_load.update(1.0 if self.is_pitching() else 0.0)

    def is_pitching(self) -> bool:
        return self.last.mean_pitch() >= self.full_load_pitch

    def floating_set_speed(self, platform_gain: float) -> float:
        """Return a set point that rises as the platform pitches upwind (Tutivén, 2018, eq. 8.5).

        The pitch loop then adds thrust against the motion. The effect fades out at partial load.
        """
        rate = self.measured.platform_pitch_rate
        return self.set_speed * (1.0 - platform_gain * self.full_load.value * rate)


class Law(Part):
    """A pitch or torque law, built from its settings and the `Setup`."""

    def start(self, loop: Loop) -> None:
        """Set the state so that the next demand makes no bump."""

    def demand(self, loop: Loop) -> float:
        """Return the collective pitch in rad, or the generator torque in N·m, before limits."""
        raise NotImplementedError
