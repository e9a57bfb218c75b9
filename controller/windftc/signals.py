"""What passes between the parts in a time step. Units are SI."""

from typing import ClassVar, Final

from windftc.part import Part

BLADES: Final = 3


class Signals:
    """The turbine's signals: true ones from the host, or measured ones from the sensors."""

    def __init__(self) -> None:
        self.pitch = [0.0] * BLADES
        self.rotor_speed = 0.0
        self.generator_speed = 0.0
        self.generator_torque = 0.0
        self.azimuth = 0.0  # of blade 1, from straight up
        self.out_of_plane_moment = [0.0] * BLADES  # at the blade's root
        self.in_plane_moment = [0.0] * BLADES
        self.fore_aft_acceleration = 0.0  # of the tower top, downwind
        self.sideways_acceleration = 0.0  # to the left, looking downwind
        self.platform_pitch_rate = 0.0  # the top moving downwind

    def mean_pitch(self) -> float:
        return _mean(self.pitch)


class Demands(Part):
    """A pitch angle for each blade and a generator torque."""

    state: ClassVar[tuple[str, ...]] = ("pitch", "torque")

    def __init__(self) -> None:
        self.pitch = [0.0] * BLADES
        self.torque = 0.0

    def mean_pitch(self) -> float:
        return _mean(self.pitch)


def _mean(pitch: list[float]) -> float:
    return (pitch[0] + pitch[1] + pitch[2]) / 3.0


def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def sign(value: float) -> float:
    return 1.0 if value > 0.0 else -1.0 if value < 0.0 else 0.0
