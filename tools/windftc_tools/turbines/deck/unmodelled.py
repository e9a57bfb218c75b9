"""What a deck may hold that the built-in engine cannot model."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from windftc.core.errors import CaseError
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.aerodyn import open_aerodyn, options_of
from windftc_tools.turbines.deck.elastodyn import PLATFORM_FREEDOMS, blade_file_name
from windftc_tools.turbines.deck.tables import spelling
from windftc_tools.turbines.model import GRAVITY
from windftc_tools.turbines.own_deck import AERODYN, LIBRARY, OwnDeck

SUBDYN = 1  # CompSub
GRAVITY_TOLERANCE = 0.005  # which covers the whole Earth

# Inputs that must be 0 or False where a release has them, and what they would ask for.
MAIN = {
    "CompMooring": "mooring for a deck, and runs only turbines on land or on a fixed base",
    "CompIce": "sea ice",
    "CompSoil": "soil",
    "MirrorRotor": "rotor that turns anticlockwise",
}
STRUCTURE = {
    "PitchDOF": "pitch actuator of ElastoDyn's",
    "Furling": "furling",
    "YawFrctMod": "friction in the yaw bearing",
    "AzimB1Up": "other origin of the azimuth",
}
PLATFORM = {
    **dict.fromkeys(("PtfmCMxt", "PtfmCMyt", "PtfmRefxt", "PtfmRefyt"), "platform off centre"),
    **dict.fromkeys(("PtfmXYIner", "PtfmYZIner", "PtfmXZIner"), "products of inertia"),
}
SERVO = {
    **{f"Num{place}StC": "structural control, such as a tuned damper" for place in "BNTS"},
    "AfCmode": "flaps",
    "CCmode": "cable control",
    "DLL_Ramp": "ramp of the pitch demand",
    "DLL_NumTrq": "table of torque and speed for the library",
}
AERO = {"TFinAero": "tail fin", "NacelleDrag": "drag on the nacelle"}
INFLOW = {"VFlowAng": "inclined wind", "SensorType": "lidar"}


class Gap(NamedTuple):
    file: InputFile
    name: str
    what: str


def lacks(file: InputFile, name: str, what: str) -> CaseError:
    return file.error(name, f"the built-in engine has no {what}. Use '--engine openfast'.")


def is_set(file: InputFile, name: str) -> bool:
    """Whether the file has the input, and it is neither 0 nor False."""
    if name not in file:
        return False
    return file.flag(name) if file.text(name).lstrip(".")[:1].isalpha() else file.number(name) != 0


def refuse_set(file: InputFile, inputs: dict[str, str]) -> None:
    for name, what in inputs.items():
        if is_set(file, name):
            raise lacks(file, name, what)


def check_modelled(deck: OwnDeck) -> None:
    """The substructure's and the sea's readers make their own checks."""
    if deck.main.number("CompAero") != AERODYN:
        raise lacks(deck.main, "CompAero", "aerodynamics but AeroDyn's")
    if gap := next(gaps(deck), None):
        raise lacks(*gap)
    _check_base(deck)


def gaps(deck: OwnDeck) -> Iterator[Gap]:
    """Find what the model lacks, above the tower's base."""
    main, structure, servo, aero = deck.main, deck.structure, deck.servo, open_aerodyn(deck)
    if main.number("CompElast") != 1:
        yield Gap(main, "CompElast", "BeamDyn blades")
    if not math.isclose(main.number("Gravity"), GRAVITY, rel_tol=GRAVITY_TOLERANCE):
        yield Gap(main, "Gravity", "gravity but the Earth's")
    for file, inputs in ((main, MAIN), (structure, STRUCTURE), (servo, SERVO), (aero, AERO)):
        yield from (Gap(file, name, what) for name, what in inputs.items() if is_set(file, name))
    if not structure.flag("GenDOF"):
        yield Gap(structure, "GenDOF", "rotor at a fixed speed")
    if servo.number("YCMode") not in (0, LIBRARY):
        yield Gap(servo, "YCMode", "yaw control but the library's")
    if structure.flag("YawDOF") and servo.number("YawNeut") != structure.number("NacYaw"):
        yield Gap(servo, "YawNeut", "yaw spring that starts away from NacYaw")
    if options_of(aero).wake > 1:
        yield Gap(aero, spelling(aero, "Wake_Mod", "WakeMod"), "free vortex wake (OLAF)")
    if structure.number("OverHang") > 0 and is_set(aero, "TwrShadow"):
        yield Gap(aero, "TwrShadow", "shadow of the tower on a downwind rotor")
    yield from _blades_that_differ(structure, aero)


def _check_base(deck: OwnDeck) -> None:
    structure, substructure = deck.structure, deck.main.number("CompSub")
    if substructure not in (0, SUBDYN):
        raise lacks(deck.main, "CompSub", "superelement")
    names = [f"Ptfm{name}" for name in ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")]
    for freedom, name in zip(PLATFORM_FREEDOMS, names, strict=True):
        if not structure.flag(f"Ptfm{freedom}DOF"):
            refuse_set(structure, {name: "base that is held out of its place"})
        elif substructure:
            refuse_set(structure, PLATFORM)
        else:
            raise lacks(structure, f"Ptfm{freedom}DOF", "moving base for a deck but SubDyn's")


def _blades_that_differ(structure: InputFile, aero: InputFile) -> Iterator[Gap]:
    what = "blades that differ, except by the faults added_mass, ice and erosion"
    for blade in (2, 3):
        for name in ("PreCone", "TipMass"):
            if structure.number(f"{name}({blade})") != structure.number(f"{name}(1)"):
                yield Gap(structure, f"{name}({blade})", what)
        for file, first, other in (
            (structure, blade_file_name(structure, 1), blade_file_name(structure, blade)),
            (aero, "ADBlFile(1)", f"ADBlFile({blade})"),
        ):
            if file.file(first).read_bytes() != file.file(other).read_bytes():
                yield Gap(file, other, what)
