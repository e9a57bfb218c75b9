"""How a turbine compares with the NREL 5 MW, on which the presets were tuned.

A method keeps its dimensionless behaviour on another turbine if each of its constants is multiplied
by the ratios that its unit calls for. For the 5 MW turbine's own description all of them are 1.
"""

from typing import Final

from windftc.core.description import Rotor, shipped_description
from windftc.core.description_settings import Description
from windftc.core.hardware_settings import ActuatorSettings
from windftc.core.hydraulics import inertia_and_lag
from windftc.core.settings import BadKey, Drivetrain, Limits, Ratings
from windftc.core.units import DEGREE

# Two rotors are compared at full load, this far from fine pitch: from about 1.1 to 2 rated winds.
PITCHES: Final = (5.0 * DEGREE, 10.0 * DEGREE, 15.0 * DEGREE, 20.0 * DEGREE)
DOUBLING_PITCH: Final = 6.302336 * DEGREE  # of the sensitivity (Jonkman et al., 2009, section 7.3)
NUDGE: Final = 1.0 * DEGREE  # a cell of the tables
WIND_STEP: Final = 0.25  # m/s
WIND_STEPS: Final = 240
LONGEST_LAG: Final = 0.3  # s, of an actuator at a pace of 1: it costs the speed loop 10° of phase


class FullLoad:
    """A turbine at its ratings. The sensitivities to pitch are means over PITCHES."""

    def __init__(
        self, model: Description, ratings: Ratings, drivetrain: Drivetrain, limits: Limits
    ) -> None:
        self.rotor = rotor = Rotor(model, drivetrain.rotor_radius)
        self.speed = speed = ratings.generator_speed / drivetrain.gear_ratio
        self.torque = ratings.torque * drivetrain.gear_ratio
        self.run_up_time = drivetrain.inertia * speed / self.torque
        self.thrust = 0.0
        self.torque_sensitivity = 0.0  # rated torques per rad, referred to zero pitch
        self.thrust_sensitivity = 0.0  # N/rad
        for above_fine in PITCHES:
            pitch = max(limits.pitch_min, 0.0) + above_fine
            wind, less, more = self.wind_at(pitch), pitch - NUDGE, pitch + NUDGE
            weight = 1.0 / (2.0 * NUDGE * len(PITCHES))
            torque = rotor.torque(wind, speed, less) - rotor.torque(wind, speed, more)
            thrust = rotor.thrust(wind, speed, less) - rotor.thrust(wind, speed, more)
            schedule = 1.0 + pitch / DOUBLING_PITCH
            self.torque_sensitivity += weight * torque / (self.torque * schedule)
            self.thrust_sensitivity += weight * thrust
            self.thrust += rotor.thrust(wind, speed, pitch) / len(PITCHES)
        if min(self.torque_sensitivity, self.thrust_sensitivity, self.thrust) <= 0.0:
            raise BadKey(("ratings",), "at this speed and power the rotor of `model` is stalled.")

    def wind_at(self, pitch: float) -> float:
        """Return the least wind that gives the rated torque."""
        before = 0.0
        for step in range(1, WIND_STEPS):
            torque = self.rotor.torque(step * WIND_STEP, self.speed, pitch)
            if torque > self.torque:
                return (step - (torque - self.torque) / (torque - before)) * WIND_STEP
            before = torque
        raise BadKey(
            ("ratings",),
            "no wind gives the rotor of `model` this power at this speed. "
            "The power is in W, and the speed is the generator's, in rad/s.",
        )


class Scales:
    """Each is a figure of this turbine over the same figure of the 5 MW turbine."""

    def __init__(self) -> None:
        self.generator_speed = 1.0
        self.rotor_speed = 1.0
        self.torque = 1.0  # the generator's
        self.thrust = 1.0
        self.radius = 1.0
        self.run_up_time = 1.0  # JΩ/Q: in it the rated torque brings the rotor to rated speed
        self.torque_sensitivity = 1.0
        self.thrust_sensitivity = 1.0
        # Of the loops' frequencies. It is that of the rotor or of the tower, whichever has slowed
        # more, and less with a slow actuator. A smaller turbine's loops are made no faster.
        self.pace = 1.0

    def speed_gains(self, pace: float) -> tuple[float, float]:
        """Return the factors on a speed loop's Kp and Ki, for its frequency times `pace`.

        Kp = 2ζωT/(S·Ω) and Ki = ω²T/(S·Ω), with T the run-up time and S the sensitivity.
        """
        factor = self.run_up_time / (self.torque_sensitivity * self.generator_speed)
        return pace * factor, pace * pace * factor


def scales_of(
    model: Description,
    ratings: Ratings,
    drivetrain: Drivetrain,
    limits: Limits,
    actuators: ActuatorSettings,
) -> Scales:
    reference, rated, shafts = shipped_description("onshore"), Ratings(), Drivetrain()
    own = FullLoad(model, ratings, drivetrain, limits)
    nrel = FullLoad(reference, rated, shafts, Limits())
    scales = Scales()
    scales.generator_speed = ratings.generator_speed / rated.generator_speed
    scales.rotor_speed = own.speed / nrel.speed
    scales.torque = ratings.torque / rated.torque
    scales.thrust = own.thrust / nrel.thrust
    scales.radius = drivetrain.rotor_radius / shafts.rotor_radius
    scales.run_up_time = own.run_up_time / nrel.run_up_time
    scales.torque_sensitivity = own.torque_sensitivity / nrel.torque_sensitivity
    scales.thrust_sensitivity = own.thrust_sensitivity / nrel.thrust_sensitivity
    tower = model.tower.frequency_hz / reference.tower.frequency_hz
    _, lag = inertia_and_lag(actuators.natural_frequency, actuators.damping_ratio)
    follows = 1.0 if actuators.kind == "ideal" else LONGEST_LAG / lag
    scales.pace = min(scales.rotor_speed, tower, follows, 1.0)
    return scales
