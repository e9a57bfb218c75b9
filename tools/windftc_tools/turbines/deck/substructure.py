"""A monopile or a jacket, from SubDyn's beams and HydroDyn's members."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TypeVar

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.sea_state import sea_file, sea_value
from windftc_tools.turbines.deck.tables import (
    as_number,
    count_of,
    line_of,
    numbers,
    rows_after,
    spelling,
    words,
)
from windftc_tools.turbines.deck.unmodelled import lacks
from windftc_tools.turbines.model import Tube
from windftc_tools.turbines.own_deck import OwnDeck
from windftc_tools.turbines.support import Beam, Lump, Strip, Support, ring_area, slices

Item = TypeVar("Item")

STRIP_LENGTH = 1.0  # m
TIMOSHENKO = 3  # FEMMod
RAYLEIGH, MATRIX = 1, 2  # GuyanDampMod
BY_DEPTH, BY_MEMBER = 2, 3  # MCoefMod


def read_support(deck: OwnDeck) -> Support:
    """Refuse by name what is not a frame of round tubes that is clamped to the sea bed."""
    file = InputFile(deck.main.file("SubFile"))
    joints = _keyed(file, "NJoints", 5)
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
        [_named(file, "NInterf", order, number) for number in _keyed(file, "NInterf", 1)],
        list(_strips(deck)) if has_sea else [],
        list(_lumps(file, order)),
        sea_value(deck, "WtrDens"),
        _guyan_damping(file) if mode == MATRIX else np.zeros((6, 6)),
        _rayleigh(file) if mode == RAYLEIGH else (0.0, 0.0),
    )


def _rows(file: InputFile, name: str) -> list[list[str]]:
    return rows_after(file, line_of(file, name), count_of(file, name), name)


def _keyed(file: InputFile, name: str, columns: int) -> dict[float, Array]:
    """Return a table's rows by their first number."""
    return {row[0]: row[1:] for row in numbers(file, name, _rows(file, name), columns)}


def _named(file: InputFile, name: str, table: dict[float, Item], number: float) -> Item:
    if number not in table:
        raise file.error(name, f"its table refers to number {number:g}, which is not defined.")
    return table[number]


def _beams(file: InputFile, order: dict[float, int], places: list[Array]) -> Iterator[Beam]:
    """Divide each member as SubDyn does, and add the joints between its parts to `places`."""
    rows = _rows(file, "NMembers")
    if not rows or any(row[5:6] and row[5].lower() not in ("1", "1c") for row in rows):
        raise lacks(file, "NMembers", "members other than round tubes")
    sections = _keyed(file, spelling(file, "NPropSets", "NPropSetsCyl", "NPropSetsBC"), 6)
    parts, shears = count_of(file, "NDiv", 1), file.number("FEMMod") == TIMOSHENKO
    for member in numbers(file, "NMembers", rows, 5):
        start, end = (_named(file, "NMembers", order, number) for number in member[1:3])
        first, last = (_named(file, "NMembers", sections, number) for number in member[3:])
        if (places[start] == places[end]).all() or min(*first[[0, 1, 3]], *last[[0, 1, 3]]) <= 0:
            raise file.error("NMembers", f"member {member[0]:g} has no length or no stiffness.")
        chain = [start, *range(len(places), len(places) + parts - 1), end]
        places.extend(np.linspace(places[start], places[end], parts + 1)[1:-1])
        for index, ends in enumerate(pairwise(chain)):
            youngs, shear, density, diameter, wall = first + (last - first) * (index + 0.5) / parts
            tube = Tube(diameter=diameter, wall=wall or diameter / 2, density=density)
            yield Beam(*ends, tube, youngs, shear, shears)


def _feet(file: InputFile, order: dict[float, int]) -> list[int]:
    rows = _rows(file, "NReact")
    if not rows:
        raise lacks(file, "NReact", "floating substructure")
    table = numbers(file, "NReact", rows, 7)
    if not table[:, 1:].all():
        raise lacks(file, "NReact", "soil springs, or feet that are not clamped")
    return [_named(file, "NReact", order, number) for number in table[:, 0]]


def _lumps(file: InputFile, order: dict[float, int]) -> Iterator[Lump]:
    rows = [[*row, *["0"] * 6] for row in _rows(file, "NCmass")]  # the last six are optional
    for joint, mass, xx, yy, zz, xy, xz, yz, *offset in numbers(file, "NCmass", rows, 11):
        inertia = np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
        yield Lump(_named(file, "NCmass", order, joint), mass, inertia, np.array(offset))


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
    joints = _keyed(file, "NJoints", 4)
    sections = _keyed(file, spelling(file, "NPropSetsCyl", "NPropSets"), 3)
    growth = numbers(file, "NMGDepths", _rows(file, "NMGDepths"), 3)[::-1]
    fills = _fills(file, sea_value(deck, "WtrDens"))
    has_shapes = "NPropSetsCyl" in file  # and so two more columns
    for member in numbers(file, "NMembers", _rows(file, "NMembers"), 9 if has_shapes else 7):
        if has_shapes and member[5] != 1:
            raise lacks(file, "NMembers", "members other than round tubes")
        start, end = (_named(file, "NMembers", joints, number) for number in member[1:3])
        first, last = (_named(file, "NMembers", sections, number) for number in member[3:5])
        level, filling = fills.get(member[0], (0.0, 0.0))
        coefficients = _Coefficients(file, member[0], member[-1])
        for share, length in _wet_slices(start, end, (-depth, 0.0, level)):
            place, (diameter, wall) = start + share * (end - start), first + share * (last - first)
            if place[2] < -depth:
                continue
            thickness, density = (
                np.interp(place[2], growth[:, 0], column, 0, 0) if len(growth) else 0.0
                for column in growth.T[1:]
            )
            outer = diameter + 2 * thickness
            carried = density * ring_area(outer, diameter)
            carried += filling * (place[2] < level) * ring_area(diameter - 2 * wall, 0)
            axis = (end - start) / np.linalg.norm(end - start)
            found = coefficients.at(share, place[2], thickness > 0)
            yield Strip(place, axis, length, outer, carried, *found)


def _wet_slices(
    start: Array, end: Array, levels: tuple[float, ...]
) -> Iterator[tuple[float, float]]:
    """Slice a member so that no slice crosses one of the levels."""
    rise = end[2] - start[2]
    crossings = [(level - start[2]) / rise for level in levels] if rise else []
    for low, high in pairwise(sorted({0.0, 1.0, *(at for at in crossings if 0 < at < 1)})):
        for share, length in slices(low * (end - start), high * (end - start), STRIP_LENGTH):
            yield low + share * (high - low), length


def _fills(file: InputFile, water_density: float) -> dict[float, tuple[float, float]]:
    """Return the level and the density of what fills each flooded member."""
    fills: dict[float, tuple[float, float]] = {}
    for row in _rows(file, "NFillGroups"):
        count = int(as_number(row[0]))
        row = [str(water_density) if word.lower() == "default" else word for word in row]
        *members, level, density = numbers(file, "NFillGroups", [row], count + 3)[0, 1:]
        fills |= dict.fromkeys(members, (level, density))
    return fills


class _Coefficients:
    """A member's drag, added mass and pressure. The tables pair each with its value in growth."""

    def __init__(self, file: InputFile, member: float, model: float) -> None:
        self.by_depth = model == BY_DEPTH
        if self.by_depth:
            name = spelling(file, "NCoefDpthCyl", "NCoefDpth")
            count_of(file, name, 1)
            table = numbers(file, name, _rows(file, name), 7)[::-1]
            self.places, self.table = table[:, 0], table[:, 1:]
        elif model == BY_MEMBER:
            name = spelling(file, "NCoefMembersCyl", "NCoefMembers")
            row = _named(file, name, _keyed(file, name, 13), member)
            self.places, self.table = np.array([0.0, 1.0]), row.reshape(6, 2).T
        else:
            first_words = [(words(line) or [""])[0].lower() for line in file.lines]
            if "simplcd" not in first_words:
                raise file.error("NMembers", "the table of simple coefficients is missing.")
            rows = rows_after(file, first_words.index("simplcd"), 1, "NMembers")
            if "mcf" in map(str.lower, rows[0]):
                raise lacks(file, "NMembers", "MacCamy-Fuchs diffraction")
            self.places, self.table = np.zeros(1), numbers(file, "NMembers", rows, 6)

    def at(self, share: float, height: float, is_overgrown: bool) -> list[float]:
        place = height if self.by_depth else share
        columns = self.table.T[int(is_overgrown) :: 2]
        return [float(np.interp(place, self.places, column)) for column in columns]
