"""What a deck may hold that the built-in engine cannot model, or models only roughly."""

import math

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
    main, structure = deck.main, deck.structure
    if main.number("CompElast") != 1:
        raise lacks(main, "CompElast", "BeamDyn blades")
    if main.number("CompAero") != AERODYN:
        raise lacks(main, "CompAero", "aerodynamics but AeroDyn's")
    if not math.isclose(main.number("Gravity"), GRAVITY, rel_tol=GRAVITY_TOLERANCE):
        raise lacks(main, "Gravity", "gravity but the Earth's")
    aero = open_aerodyn(deck)
    for file, inputs in ((main, MAIN), (structure, STRUCTURE), (deck.servo, SERVO), (aero, AERO)):
        refuse_set(file, inputs)
    if not structure.flag("GenDOF"):
        raise lacks(structure, "GenDOF", "rotor at a fixed speed")
    if deck.servo.number("YCMode") not in (0, LIBRARY):
        raise lacks(deck.servo, "YCMode", "yaw control but the library's")
    if structure.flag("YawDOF") and deck.servo.number("YawNeut") != structure.number("NacYaw"):
        raise lacks(deck.servo, "YawNeut", "yaw spring that starts away from NacYaw")
    if options_of(aero).wake > 1:
        raise lacks(aero, spelling(aero, "Wake_Mod", "WakeMod"), "free vortex wake (OLAF)")
    if structure.number("OverHang") > 0 and is_set(aero, "TwrShadow"):
        raise lacks(aero, "TwrShadow", "shadow of the tower on a downwind rotor")
    _check_base(deck)
    _check_blades_alike(structure, aero)


def approximations(deck: OwnDeck) -> list[str]:
    """Name the options that refine AeroDyn's theory, and that the engine runs without."""
    aero = open_aerodyn(deck)
    found = [name for name in ("SkewMomCorr", "SectAvg") if is_set(aero, name)]
    name = spelling(aero, "BEM_Mod", "WakeMod")
    is_polar = name in aero and aero.number(name) >= (2 if name == "BEM_Mod" else 10)
    found += [name] * is_polar
    if options_of(aero).unsteady and not aero.flag("FLookup"):
        found.append("FLookup")
    return found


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


def _check_blades_alike(structure: InputFile, aero: InputFile) -> None:
    what = "blades that differ, except by the faults added_mass, ice and erosion"
    for blade in (2, 3):
        for name in ("PreCone", "TipMass"):
            if structure.number(f"{name}({blade})") != structure.number(f"{name}(1)"):
                raise lacks(structure, f"{name}({blade})", what)
        for file, first, other in (
            (structure, blade_file_name(structure, 1), blade_file_name(structure, blade)),
            (aero, "ADBlFile(1)", f"ADBlFile({blade})"),
        ):
            if file.file(first).read_bytes() != file.file(other).read_bytes():
                raise lacks(file, other, what)
