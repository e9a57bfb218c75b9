"""Inputs that change a deck's physics, and that windftc's model of it goes on without.

Those that stop the built-in engine are in `unmodelled.py`. Each is named with its value.
"""

from collections.abc import Iterator

import numpy as np

from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck import unmodelled
from windftc_tools.turbines.deck.aerodyn import BY_REYNOLDS, airfoil_paths, open_aerodyn, options_of
from windftc_tools.turbines.deck.tables import numbers, rows_of, spelling, stations
from windftc_tools.turbines.deck.unmodelled import SUBDYN, is_set
from windftc_tools.turbines.own_deck import STEADY_WIND, OwnDeck

BAK = 2  # TwrPotent
OUR_UNSTEADY_MODEL = 3  # UA_Mod
# Of the blade's length. A straight blade's aerodynamic centres lie up to 1% off its pitch axis.
LEAST_SWEEP = 0.02
SETTLEMENT = 0.05  # m; a start this far down is a base's rest under its weight, as in the engine

STEADY_AERO = {"SkewMomCorr": "the skew's correction of momentum", "SectAvg": "sector averaging"}
# The constants of an airfoil's unsteady flow that the engine has at AeroDyn's defaults.
UNSTEADY_CONSTANTS = {"T_f0": 3.0, "T_p": 1.7, "b1": 0.14, "b2": 0.53, "A1": 0.3, "A2": 0.7}
UNSTEADY_CONSTANTS |= {"UACutout": 45.0, "UACutout_delta": 5.0}
FIRST_DEFLECTIONS = ["OoPDefl", "IPDefl", "TTDspFA", "TTDspSS"]
FIRST_DEFLECTIONS += [f"Ptfm{way}" for way in ("Surge", "Sway", "Roll", "Pitch", "Yaw")]
HYDRO = {
    "WaveDisp": "the waves at a member's displaced place",
    "PtfmYMod": "a turning reference for the platform",
    "PtfmRefY": "a turned reference for the platform",
}
# Of what the engine refuses, these do not move the loops' plant, or `tune` deals with them itself.
NOT_FOR_TUNING = {"CompMooring", "CompIce", "MirrorRotor", "PitchDOF", "DLL_Ramp", "AzimB1Up"}
NOT_FOR_TUNING |= {"DLL_NumTrq", "TwrShadow", "CompElast", "YCMode", "YawNeut"}


def left_out_of_a_run(deck: OwnDeck, keeps_wind: bool) -> list[str]:
    """List what the built-in engine runs without."""
    aero, structure = open_aerodyn(deck), deck.structure
    found = [*_steady_aero(aero), *_unsteady_aero(aero)]
    if aero.number("TwrPotent") == BAK:
        found.append(_named(aero, "TwrPotent", "Bak's correction"))
    found += _those_set(aero, {"TwrShadow": "the tower's shadow, in wind from behind"})
    found += _those_set(structure, dict.fromkeys(FIRST_DEFLECTIONS, "a first deflection"))
    if abs(structure.number("PtfmHeave")) > SETTLEMENT:
        found.append(_named(structure, "PtfmHeave", "a first deflection"))
    if not (keeps_wind and deck.inflow.number("WindType") == STEADY_WIND):
        found += _those_set(deck.inflow, {"VelInterpCubic": "splines through the wind"})
    if deck.main.number("CompSub") == SUBDYN:
        found += _substructure(deck)
    return found


def left_out_of_tuning(deck: OwnDeck) -> list[str]:
    """List what the model that `tune` designs on lacks. Its flow is steady."""
    found = [_named(*gap) for gap in unmodelled.gaps(deck) if gap.name not in NOT_FOR_TUNING]
    return [*found, *_steady_aero(open_aerodyn(deck))]


def _steady_aero(aero: InputFile) -> Iterator[str]:
    yield from _those_set(aero, STEADY_AERO)
    name = spelling(aero, "BEM_Mod", "WakeMod")
    if name in aero and aero.number(name) >= (2 if name == "BEM_Mod" else 10):
        yield _named(aero, name, "the polar form of the theory")
    name = spelling(aero, "Skew_Mod", "SkewMod")
    if aero.number(name) == (-1 if name == "Skew_Mod" else 0):
        yield _named(aero, name, "a wind without its part in the rotor's plane")
    if aero.number("AFTabMod") == BY_REYNOLDS:
        yield _named(aero, "AFTabMod", "the polars' change with the rotor's speed")
    blade = InputFile(aero.file("ADBlFile(1)"))
    span, _, sweep = stations(blade, "NumBlNds", 3).T
    if (most := np.abs(sweep).max()) > LEAST_SWEEP * span[-1]:
        yield f"BlSwpAC {most:.3g} (the blade's sweep)"


def _unsteady_aero(aero: InputFile) -> Iterator[str]:
    if "AoA34" in aero and not aero.flag("AoA34"):
        yield _named(aero, "AoA34", "the choice of a point for the angle of attack")
    model = options_of(aero).unsteady
    if not model:
        return
    if model != OUR_UNSTEADY_MODEL:
        yield _named(aero, spelling(aero, "UA_Mod", "UAMod"), "that model's own lags")
    if not aero.flag("FLookup"):
        yield _named(aero, "FLookup", "the fitted curve of separation")
    airfoils = [InputFile(path) for path in dict.fromkeys(airfoil_paths(aero))]
    for name, usual in UNSTEADY_CONSTANTS.items():
        if own := [file for file in airfoils if name in file and file.number(name, usual) != usual]:
            yield _named(own[0], name, f"a constant of unsteady flow in {own[0].path.name}")


def _substructure(deck: OwnDeck) -> Iterator[str]:
    file = InputFile(deck.main.file("SubFile"))
    if file.number("Nmodes") or ("CBMod" in file and not file.flag("CBMod")):
        yield _named(file, "Nmodes", "the substructure's own modes")
    if deck.main.number("CompHydro"):
        file = InputFile(deck.main.file("HydroFile"))
        yield from _those_set(file, HYDRO)
        if drag := numbers(file, "NAxCoef", rows_of(file, "NAxCoef"), 2)[:, 1].max(initial=0):
            yield f"AxCd {drag:g} (drag along a member)"


def _those_set(file: InputFile, inputs: dict[str, str]) -> list[str]:
    return [_named(file, name, what) for name, what in inputs.items() if is_set(file, name)]


def _named(file: InputFile, name: str, what: str) -> str:
    return f"{name} {file.text(name)} ({what})"
