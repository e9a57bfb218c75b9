"""The channels that a log may hold, the names that they go by, and which each diagnoser needs."""

from typing import NamedTuple

from windftc.core.signals import BLADES, CONVERTER, PLACES
from windftc.diagnosis.likelihood.settings import LikelihoodSettings
from windftc.diagnosis.settings import DiagnoserSettings
from windftc.diagnosis.zonotope.settings import ZonotopeSettings
from windftc_tools.formats.logs import units


class Channel(NamedTuple):
    meaning: str
    dimension: units.Dimension
    run_unit: str  # in which a run writes it
    names: tuple[str, ...]  # that are tried in turn, where the map gives none
    sensor: str = ""  # the block of `sensors` that says how well it needs to be known


def _blades(stem: str, meaning: str, like: Channel, *names: str) -> dict[str, Channel]:
    return {
        f"{stem}{blade}": like._replace(
            meaning=f"{meaning} of blade {blade}", names=tuple(name.format(blade) for name in names)
        )
        for blade in range(1, BLADES + 1)
    }


_PITCH = Channel("", units.PITCH, "deg", (), "pitch")
_MOMENT = Channel("", units.TORQUE, "kN-m", ())
COLLECTIVE = "PitchDem"
# The other names are OpenFAST's. A run has what its sensors read beside those, so that comes first.
CHANNELS = {
    **_blades("PitchDem", "the pitch demand", _PITCH, "PitchDem{}", "BlPitchC{}", COLLECTIVE),
    "GenTqDem": Channel(
        "the torque demand", units.TORQUE, "kN-m", ("GenTqDem",), "generator_torque"
    ),
    **_blades("PitchMeas", "the pitch", _PITCH, "PitchMeas{}", "BldPitch{}", "PtchPMzc{}"),
    "RotSpdMeas": Channel(
        "the rotor speed", units.SPEED, "rpm", ("RotSpdMeas", "RotSpeed"), "rotor_speed"
    ),
    "GenSpdMeas": Channel(
        "the generator speed", units.SPEED, "rpm", ("GenSpdMeas", "GenSpeed"), "generator_speed"
    ),
    "GenTqMeas": Channel(
        "the generator torque", units.TORQUE, "kN-m", ("GenTqMeas", "GenTq"), "generator_torque"
    ),
    "GenPwrMeas": Channel(
        "the electrical power", units.POWER, "kW", ("GenPwrMeas", "GenPwr"), "power"
    ),
    "WindMeas": Channel("the wind speed", units.VELOCITY, "m/s", ("WindMeas", "Wind1VelX")),
    "Azimuth": Channel("the azimuth", units.ANGLE, "deg", ("AzimMeas", "Azimuth")),
    **_blades(
        "RootMyc", "the out-of-plane moment", _MOMENT, "MycMeas{}", "RootMyc{}", "RootMOoP{}"
    ),
    **_blades("RootMxc", "the in-plane moment", _MOMENT, "MxcMeas{}", "RootMxc{}", "RootMIP{}"),
    **_blades("RootMyb", "the flapwise moment", _MOMENT, "RootMyb{}", "RootMFlp{}"),
    **_blades("RootMxb", "the edgewise moment", _MOMENT, "RootMxb{}", "RootMEdg{}"),
    "YawBrTAxp": Channel(
        "the fore-aft acceleration", units.ACCELERATION, "m/s^2", ("AccFAMeas", "YawBrTAxp")
    ),
    "YawBrTAyp": Channel(
        "the sideways acceleration", units.ACCELERATION, "m/s^2", ("AccSSMeas", "YawBrTAyp")
    ),
    "NacYaw": Channel("the nacelle's yaw", units.ANGLE, "deg", ("NacYaw",)),
    "PtfmYaw": Channel("the platform's yaw", units.ANGLE, "deg", ("PtfmYaw",)),
    "PtfmRVxi": Channel("the platform's roll rate", units.SPEED, "deg/s", ("PtfmRVxi",)),
    "PtfmRVyi": Channel("the platform's pitch rate", units.SPEED, "deg/s", ("PtfmRVyi",)),
}
DEMANDS = ("PitchDem1", "PitchDem2", "PitchDem3")
PITCHES = ("PitchMeas1", "PitchMeas2", "PitchMeas3")
SPEEDS = ("RotSpdMeas", "GenSpdMeas")
# OpenFAST's channels whose axes do not yaw with the nacelle: the x and y components of each one's
# vector, and then the angles that add up to the nacelle's yaw in those axes.
UNYAWED = {
    **dict.fromkeys(("YawBrTAxp", "YawBrTAyp"), ("YawBrTAxp", "YawBrTAyp", "NacYaw")),
    "PtfmRVyi": ("PtfmRVxi", "PtfmRVyi", "NacYaw", "PtfmYaw"),
}
MOMENTS = tuple(f"RootM{axis}c{blade}" for axis in "yx" for blade in range(1, BLADES + 1))
# The columns with which every run's own channels begin, in this order.
RUN_COLUMNS = (*DEMANDS, "GenTqDem", *PITCHES, *SPEEDS, "GenTqMeas", "GenPwrMeas", "WindMeas")
TWINS = {name: name.replace("Meas", "Twin") for name in (*PITCHES, *SPEEDS)}
CHANNELS |= {
    twin: CHANNELS[name]._replace(
        meaning=f"{CHANNELS[name].meaning} by the second sensor", names=(twin,)
    )
    for name, twin in TWINS.items()
}

# What `rotor` needs at each place, beside the speed and the demands, which show production.
BLADE_LOADS = ("Azimuth", *MOMENTS, *PITCHES, "RotSpdMeas", "GenTqMeas")
ROTOR_NEEDS = {
    "rotor": ("Azimuth", "YawBrTAxp", "YawBrTAyp"),
    "fore-aft acceleration": ("YawBrTAxp",),
    "sideways acceleration": ("YawBrTAyp",),
    "wind": ("WindMeas", *PITCHES, "RotSpdMeas", "GenTqMeas"),
    **dict.fromkeys(
        ("generator torque", "power"), ("RotSpdMeas", "GenTqDem", "GenTqMeas", "GenPwrMeas")
    ),
}


def needs(diagnoser: DiagnoserSettings, place: str, duplicated: bool) -> list[str]:
    """Name the channels without which a place cannot be judged."""
    if isinstance(diagnoser, LikelihoodSettings) and place not in PLACES:
        names = [*SPEEDS, "GenTqMeas", "GenPwrMeas", *(["GenTqDem"] if place != "power" else [])]
    elif place not in PLACES:
        names = ["GenSpdMeas", *DEMANDS, *ROTOR_NEEDS.get(place, BLADE_LOADS)]
    elif (index := PLACES.index(place)) < BLADES:
        names = [DEMANDS[index], PITCHES[index]]
        names += [f"{stem}{index + 1}" for stem in diagnoser.needed_moments]
    elif index == CONVERTER:
        names = ["GenTqDem", "GenTqMeas"]
    else:  # each speed is checked by the other, and by the power over the torque
        names = [*SPEEDS, "GenTqMeas", "GenPwrMeas"]
        if isinstance(diagnoser, ZonotopeSettings):  # it models the rotor's torque
            names += ["WindMeas", *PITCHES]
    return names + [TWINS[name] for name in names if duplicated and name in TWINS]
