"""A monopile or a jacket, from SubDyn's beams and HydroDyn's members."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.members import read_members
from windftc_tools.turbines.deck.sea_state import sea_file, sea_value
from windftc_tools.turbines.deck.tables import (
    count_of,
    keyed_rows,
    line_of,
    numbers,
    row_named,
    rows_after,
    rows_of,
    spelling,
    words,
)
from windftc_tools.turbines.deck.unmodelled import lacks
from windftc_tools.turbines.model import Tube
from windftc_tools.turbines.own_deck import OwnDeck
from windftc_tools.turbines.support import Beam, Lump, Strip, Support

TIMOSHENKO = 3  # FEMMod
RAYLEIGH, MATRIX = 1, 2  # GuyanDampMod


def read_support(deck: OwnDeck) -> Support:
    """Refuse by name what is not a frame of round tubes that is clamped to the sea bed."""
    file = InputFile(deck.main.file("SubFile"))
    joints = keyed_rows(file, "NJoints", 5)
    if any(row[3] != 1 for row in joints.values()):
        raise lacks(file, "NJoints", "pinned, universal or ball joints")
    order = {number: index for index, number in enumerate(joints)}
    places = [row[:3] for row in joints.values()]
    beams = list(_beams(file, order, places))
    has_sea = deck.main.number("CompHydro") > 0
    mode = file.number("GuyanDampMod")
    return Support(
        np.array(places),
        beams,
        _feet(file, order),
        [row_named(file, "NInterf", order, number) for number in keyed_rows(file, "NInterf", 1)],
        list(_strips(deck)) if has_sea else [],
        list(_lumps(file, order)),
        sea_value(deck, "WtrDens"),
        _guyan_damping(file) if mode == MATRIX else np.zeros((6, 6)),
        _rayleigh(file) if mode == RAYLEIGH else (0.0, 0.0),
    )


def _beams(file: InputFile, order: dict[float, int], places: list[Array]) -> Iterator[Beam]:
    """Divide each member as SubDyn does, and add the joints between its parts to `places`."""
    rows = rows_of(file, "NMembers")
    if not rows or any(row[5:6] and row[5].lower() not in ("1", "1c") for row in rows):
        raise lacks(file, "NMembers", "members other than round tubes")
    sections = keyed_rows(file, spelling(file, "NPropSets", "NPropSetsCyl", "NPropSetsBC"), 6)
    parts, shears = count_of(file, "NDiv", 1), file.number("FEMMod") == TIMOSHENKO
    for member in numbers(file, "NMembers", rows, 5):
        start, end = (row_named(file, "NMembers", order, number) for number in member[1:3])
        first, last = (row_named(file, "NMembers", sections, number) for number in member[3:])
        if (places[start] == places[end]).all() or min(*first[[0, 1, 3]], *last[[0, 1, 3]]) <= 0:
            raise file.error("NMembers", f"member {member[0]:g} has no length or no stiffness.")
        chain = [start, *range(len(places), len(places) + parts - 1), end]
        places.extend(np.linspace(places[start], places[end], parts + 1)[1:-1])
        for index, ends in enumerate(pairwise(chain)):
            youngs, shear, density, diameter, wall = first + (last - first) * (index + 0.5) / parts
            tube = Tube(diameter=diameter, wall=wall or diameter / 2, density=density)
            yield Beam(*ends, tube, youngs, shear, shears)


def _feet(file: InputFile, order: dict[float, int]) -> list[int]:
    rows = rows_of(file, "NReact")
    if not rows:
        raise lacks(file, "NReact", "floating substructure")
    table = numbers(file, "NReact", rows, 7)
    if not table[:, 1:].all():
        raise lacks(file, "NReact", "soil springs, or feet that are not clamped")
    return [row_named(file, "NReact", order, number) for number in table[:, 0]]


def _lumps(file: InputFile, order: dict[float, int]) -> Iterator[Lump]:
    rows = [[*row, *["0"] * 6] for row in rows_of(file, "NCmass")]  # the last six are optional
    for joint, mass, xx, yy, zz, xy, xz, yz, *offset in numbers(file, "NCmass", rows, 11):
        inertia = np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
        yield Lump(row_named(file, "NCmass", order, joint), mass, inertia, np.array(offset))


def _guyan_damping(file: InputFile) -> Array:
    rows = rows_after(file, line_of(file, "GuyanDampSize"), 6, "GuyanDampSize")
    return numbers(file, "GuyanDampSize", rows, 6)


def _rayleigh(file: InputFile) -> tuple[float, float]:
    row = words(file.lines[line_of(file, "RayleighDamp")])
    ((by_mass, by_stiffness),) = numbers(file, "RayleighDamp", [row], 2)
    return by_mass, by_stiffness


def _strips(deck: OwnDeck) -> Iterator[Strip]:
    file, depth = InputFile(deck.main.file("HydroFile")), sea_value(deck, "WtrDpth")
    if file.number("PotMod"):
        raise lacks(file, "PotMod", "potential flow around a deck's substructure")
    if sea_value(deck, "MSL2SWL"):
        raise lacks(sea_file(deck), "MSL2SWL", "tide")
    for member in read_members(file, sea_value(deck, "WtrDens"), depth):
        yield from member.strips
