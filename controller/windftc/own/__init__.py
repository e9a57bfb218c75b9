"""What users' own laws, diagnosers and faults are given. docs/your_own.md is the manual.

Their classes inherit nothing and need not import this. The three classes here are public, for
annotations: later releases may add attributes, and will keep these and this module's name, which
checkpoints hold. The rest of the package is internal. Units are SI.
"""

from dataclasses import dataclass

__all__ = ["Demands", "Measured", "Turbine"]


@dataclass(frozen=True, kw_only=True)
class Turbine:
    """The healthy turbine, as the case describes it."""

    time_step: float
    seed: int
    rated_power: float  # electrical
    rated_speed: float  # of the generator
    rated_torque: float
    efficiency: float
    gear_ratio: float
    pitch_min: float
    pitch_max: float
    pitch_rate: float
    torque_max: float
    torque_rate: float
    natural_frequency: float  # of a pitch actuator
    damping_ratio: float


@dataclass(slots=True, kw_only=True)
class Measured:
    """The sensors' readings in one step. It is a copy, which may be kept."""

    pitch: tuple[float, ...]  # of each blade
    rotor_speed: float
    generator_speed: float
    generator_torque: float
    power: float  # electrical
    wind_speed: float  # at the hub
    azimuth: float  # of blade 1, from straight up
    out_of_plane_moment: tuple[float, ...]  # at each blade's root
    in_plane_moment: tuple[float, ...]
    fore_aft_acceleration: float  # of the tower top, downwind
    sideways_acceleration: float  # to the left, looking downwind
    platform_pitch_rate: float  # the top moving downwind; 0 if the host does not report it


@dataclass(slots=True, kw_only=True)
class Demands:
    """The limited demands of the step before. It is a copy, which may be kept."""

    pitch: tuple[float, ...]  # of each blade
    torque: float
