"""What passes between the parts in a time step. Units are SI."""

import math
from typing import ClassVar, Final

from windftc.core.part import Channel, Part
from windftc.core.units import DEGREE, KILO

BLADES: Final = 3
TURN: Final = 2.0 * 3.141592653589793
BLADE_SPACING: Final = TURN / 3.0

# The places at which a fault may lie are numbered: the blades from 0, and then these.
ROTOR: Final = 3
GENERATOR: Final = 4
CONVERTER: Final = 5
PLACES: Final = ("blade 1", "blade 2", "blade 3", "rotor speed", "generator speed", "converter")
# Only `rotor` watches the further places. A rotor blade is the blade itself, apart from its drive.
ROTOR_BLADES: Final = 6
ROOT_SENSORS: Final = 9
WHOLE_ROTOR: Final = 12
AZIMUTH: Final = 13
FORE_AFT: Final = 14
SIDEWAYS: Final = 15
TORQUE: Final = 16
POWER: Final = 17
WIND: Final = 18
YAW_DRIVE: Final = 19
ALL_PLACES: Final = (
    *PLACES,
    *("rotor blade 1", "rotor blade 2", "rotor blade 3"),
    *("root moment 1", "root moment 2", "root moment 3"),
    *("rotor", "azimuth", "fore-aft acceleration", "sideways acceleration"),
    *("generator torque", "power", "wind", "yaw drive"),
)


class Readings:
    """What the two sensors of one signal read. A single sensor stands for both."""

    def __init__(self) -> None:
        self.first = 0.0
        self.second = 0.0

    def mean(self) -> float:
        return 0.5 * (self.first + self.second)

    def of(self, sensor: int) -> float:
        return self.first if sensor == 1 else self.second


class Signals:
    """The turbine's signals: true ones from the host, or measured ones from the sensors.

    A measured pitch or speed is the mean of its `readings`, unless a virtual sensor has mended it.
    """

    def __init__(self) -> None:
        self.pitch = [0.0] * BLADES
        self.rotor_speed = 0.0
        self.generator_speed = 0.0
        self.readings = [Readings() for _ in range(GENERATOR + 1)]  # by place
        self.generator_torque = 0.0  # that of the step before, as hosts report it
        self.power = 0.0  # electrical
        self.wind_speed = 0.0  # at the hub
        self.azimuth = 0.0  # of blade 1, from straight up
        self.out_of_plane_moment = [0.0] * BLADES  # at the blade's root
        self.in_plane_moment = [0.0] * BLADES
        # These three are in the nacelle's frame, in which downwind is along the shaft.
        self.fore_aft_acceleration = 0.0  # of the tower top, downwind
        self.sideways_acceleration = 0.0  # to the left, looking downwind
        self.platform_pitch_rate = 0.0  # the top moving downwind
        self.yaw_error = 0.0  # the wind's direction less the nacelle's
        self.nacelle_yaw = 0.0
        self.yaw_rate_demand = 0.0  # the supervisor's, in the step before
        self.has_grid = True
        self.overspeeds = False  # the protection's switches
        self.vibrates = False
        # By place: tolerance has replaced its failed sensor, or taken it out of the laws.
        self.is_mended = [False] * len(ALL_PLACES)
        # Tolerance lowers these when sensors have failed.
        self.trust_in_loads = 1.0  # in the root moments and the azimuth, from 0 to 1
        self.has_fore_aft = True

    def mean_pitch(self) -> float:
        return _mean(self.pitch)

    def put(self, place: int, value: float) -> None:
        """Set the pitch or the speed at a place."""
        if place == ROTOR:
            self.rotor_speed = value
        elif place == GENERATOR:
            self.generator_speed = value
        else:
            self.pitch[place] = value

    def take_readings(self, place: int, first: float, second: float) -> None:
        readings = self.readings[place]
        readings.first, readings.second = first, second
        self.put(place, readings.mean())


class Demands(Part):
    """A pitch angle for each blade and a generator torque."""

    state: ClassVar[tuple[str, ...]] = ("pitch", "torque")

    def __init__(self) -> None:
        self.pitch = [0.0] * BLADES
        self.torque = 0.0

    def mean_pitch(self) -> float:
        return _mean(self.pitch)

    def copy(self, other: "Demands") -> None:
        for blade in range(BLADES):
            self.pitch[blade] = other.pitch[blade]
        self.torque = other.torque

    def log(self, values: list[float]) -> None:
        for angle in self.pitch:
            values.append(angle / DEGREE)
        values.append(self.torque / KILO)


def demand_channels(word: str) -> list[Channel]:
    """Name the channels that `Demands.log` fills."""
    pitch = [(f"Pitch{word}{blade + 1}", "deg") for blade in range(BLADES)]
    return [*pitch, (f"GenTq{word}", "kN-m")]


def _mean(pitch: list[float]) -> float:
    return (pitch[0] + pitch[1] + pitch[2]) / 3.0


def clamp(value: float, low: float, high: float) -> float:
    """Return min(max(value, low), high). Uncompiled, those calls would take four times as long."""
    value = low if low > value else value
    return high if high < value else value


def samples_in(time: float, step: float) -> int:
    return max(round(time / step), 1)


def wrapped(angle: float) -> float:
    """Return the same direction within half a turn of 0."""
    return (angle + 0.5 * TURN) % TURN - 0.5 * TURN


def in_yawed_frame(x: float, y: float, yaw: float) -> tuple[float, float]:
    """Return a vector's components in axes that are turned anticlockwise, as seen from above."""
    cos, sin = math.cos(yaw), math.sin(yaw)
    return cos * x + sin * y, cos * y - sin * x


def sign(value: float) -> float:
    return 1.0 if value > 0.0 else -1.0 if value < 0.0 else 0.0
