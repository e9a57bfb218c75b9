"""The rotor's shape, its airfoils and the options of its wake, from AeroDyn's files."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.airfoil import Polar, between, read_airfoil
from windftc_tools.turbines.deck.elastodyn import positive
from windftc_tools.turbines.deck.tables import (
    count_of,
    line_of,
    named_columns,
    spelling,
    stations,
    words,
)
from windftc_tools.turbines.model import SKEW_FACTOR, Table
from windftc_tools.turbines.own_deck import OwnDeck

# A blade with more nodes keeps those nearest to this many places, which crowd toward the tip.
MOST_NODES = 26
TOWER_PLACES = 21
# A deck does not state its rotor's speed. Large turbines run with their tips at 60 to 100 m/s.
TYPICAL_TIP_SPEED = 80.0
TYPICAL_WIND = 10.0
PASSING_RADII = (0.5, 1.0)  # the share of the blade that carries most of the load past the tower

BY_REYNOLDS, BY_CONTROL = 2, 3  # AFTabMod
LEISHMAN_MODELS = (1, 2, 3)  # UA_Mod; the others come to rest on the polar
VARYING_LAG, CONTINUOUS_LAG = 2, 3  # DBEMT_Mod


class Aerodynamics(NamedTuple):
    air: dict[str, Any]
    sections: Table
    airfoils: dict[str, dict[str, float]]
    polars: dict[str, Table]


class Options(NamedTuple):
    """AeroDyn's switches, under the meanings that release 4 gave them."""

    wake: int
    wake_lag: int
    unsteady: int
    skew_factor: float


def open_aerodyn(deck: OwnDeck) -> InputFile:
    return InputFile(deck.main.file("AeroFile"))


def options_of(file: InputFile) -> Options:
    def switch(*names: str, default: float | None = None) -> int:
        return int(file.number(spelling(file, *names), default))

    factor = file.number(spelling(file, "SkewRedistrFactor", "SkewModFactor"), SKEW_FACTOR)
    if "Wake_Mod" in file:
        is_skewed = switch("Skew_Mod") == 1 and switch("SkewRedistr_Mod", default=1) == 1
        lag = max(switch("DBEMT_Mod"), 0)
        return Options(switch("Wake_Mod"), lag, switch("UA_Mod", "UAMod"), factor * is_skewed)
    wake = switch("WakeMod") % 10  # 10 more asks for the polar form of the same theory
    return Options(
        wake=1 if wake == 2 else wake,
        wake_lag=switch("DBEMT_Mod") if wake == 2 else 0,
        unsteady=switch("UAMod") if switch("AFAeroMod") == 2 else 0,
        skew_factor=factor * (switch("SkewMod") == 2),
    )


def read_rotor(deck: OwnDeck, hub_radius: float) -> Aerodynamics:
    """Give each node an airfoil of its own, since its Reynolds number may choose the table."""
    file = open_aerodyn(deck)
    options, blade = options_of(file), InputFile(file.file("ADBlFile(1)"))
    count_of(blade, "NumBlNds", 3)
    nodes = stations(blade, "NumBlNds", 7)
    # The model's first and last nodes carry no load. AeroDyn's tip does, so it stands twice.
    nodes = nodes[[*_kept(nodes[:, 0]), -1]]
    span, prebend, _, curve, twist, chord, airfoil_numbers = nodes.T
    paths = airfoil_paths(file)
    if not set(airfoil_numbers) <= set(range(1, len(paths) + 1)):
        raise blade.error("NumBlNds", f"each BlAFID should be from 1 to {len(paths)}.")
    if chord.min() <= 0 or span[-1] <= 0:
        raise blade.error("NumBlNds", "each BlChord, and the last BlSpn, should be positive.")
    columns = [count_of(file, f"InCol_{name}", 1) - 1 for name in ("Alfa", "Cl", "Cd")]
    files = {n: read_airfoil(paths[int(n) - 1], columns) for n in set(airfoil_numbers)}

    shares = (hub_radius + span) / (hub_radius + span[-1])
    viscosity = _condition(deck, file, "KinVisc")
    reynolds = np.hypot(TYPICAL_TIP_SPEED * shares, TYPICAL_WIND) * chord / viscosity
    start = file.number("UAStartRad") if "UAStartRad" in file else 0.0
    end = file.number("UAEndRad") if "UAEndRad" in file else 1.0
    names = [f"node{index + 1}" for index in range(len(nodes))]
    airfoils, polars = {}, {}
    for index, name in enumerate(names):
        polar = _table_for(files[airfoil_numbers[index]], file, reynolds[index])
        angle, lift, drag = polar.table.T
        polars[name] = named_columns(angle_deg=angle, lift=lift, drag=drag)
        is_unsteady = options.unsteady > 0 and start <= shares[index] <= end
        airfoils[name] = polar.constants | ({} if is_unsteady else {"C_nalpha": 0.0})
    sections = named_columns(
        span=span,
        prebend=prebend,
        curve_deg=curve,
        twist_deg=twist,
        chord=chord,
        airfoil=np.array(names),
    )
    air = _air(deck, file, options) | {"typical_speed": TYPICAL_TIP_SPEED / (hub_radius + span[-1])}
    return Aerodynamics(air, sections, airfoils, polars)


def tower_in_wind(deck: OwnDeck) -> dict[str, Any]:
    """Return the keys of `Tower` that say how it meets the wind."""
    file, number = open_aerodyn(deck), deck.structure.number
    has_drag, turns_flow = file.flag("TwrAero"), file.number("TwrPotent") > 0
    if not (has_drag or turns_flow):
        return {"meets_wind": False, "drag_coefficient": 0.0, "diameters": [0.0, 0.0]}
    heights, diameters, drags = stations(file, "NumTwrNds", 3).T
    places = np.linspace(number("TowerBsHt"), number("TowerHt"), TOWER_PLACES)
    passed = deck.hub_height - number("TipRad") * np.linspace(*PASSING_RADII, TOWER_PLACES)
    return {
        "drag_coefficient": has_drag * float(np.interp(places, heights, drags).mean()),
        "diameters": np.interp(places, heights, diameters).tolist(),
        "passed_diameter": turns_flow * float(np.interp(passed, heights, diameters).mean()),
    }


def _air(deck: OwnDeck, file: InputFile, options: Options) -> dict[str, Any]:
    sees_gusts = deck.release < 4 or options.wake_lag in (0, CONTINUOUS_LAG)
    has_constant_lag = options.wake_lag not in (0, VARYING_LAG)
    return {
        "density": _condition(deck, file, "AirDens"),
        "sound_speed": _condition(deck, file, "SpdSound"),
        "has_wake": options.wake > 0,
        "tip_loss": file.flag("TipLoss"),
        "hub_loss": file.flag("HubLoss"),
        "has_swirl": file.flag("TanInd"),
        "drag_slows": file.flag("AIDrag"),
        "drag_swirls": file.flag("TIDrag"),
        "skew_factor": options.skew_factor,
        "wake_lags": options.wake_lag > 0,
        "wake_time": file.number("tau1_const") if has_constant_lag else None,
        "wake_step": 0.0 if sees_gusts else file.number("DTAero", default=deck.main.number("DT")),
        "is_leishman": options.unsteady in LEISHMAN_MODELS,
    }


def _condition(deck: OwnDeck, file: InputFile, name: str) -> float:
    """AeroDyn's own value holds over the main file's."""
    source = file if name in file and file.text(name).lower() != "default" else deck.main
    return positive(source, name)


def _kept(spans: Array) -> list[int]:
    if len(spans) <= MOST_NODES:
        return list(range(len(spans)))
    places = spans[-1] * np.sin(np.linspace(0, np.pi / 2, MOST_NODES))
    return sorted({int(np.abs(spans - place).argmin()) for place in places})


def airfoil_paths(file: InputFile) -> list[Path]:
    count, first = count_of(file, "NumAFfiles", 1), line_of(file, "NumAFfiles") + 1
    listed = [row[0] for line in file.lines[first:] if (row := words(line))][:count]
    paths = [file.path.parent / name.replace("\\", "/") for name in listed]
    if missing := [path for path in paths if not path.is_file()]:
        raise file.error("NumAFfiles", f"there is no airfoil file {missing[0]}.")
    return paths


def _table_for(polars: list[Polar], file: InputFile, reynolds: float) -> Polar:
    """Tables for a flap's settings are taken at the setting 0."""
    choice = file.number("AFTabMod")
    if choice == BY_REYNOLDS and len(polars) > 1:
        return between(polars, [math.log(polar.reynolds) for polar in polars], math.log(reynolds))
    if choice == BY_CONTROL and len(polars) > 1:
        return between(polars, [polar.control for polar in polars], 0.0)
    return polars[0]
