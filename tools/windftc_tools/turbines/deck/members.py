"""HydroDyn's members, cut into strips."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.formats.input_file import InputFile
from windftc_tools.turbines.deck.tables import (
    as_number,
    count_of,
    keyed_rows,
    numbers,
    row_named,
    rows_after,
    rows_of,
    spelling,
    words,
)
from windftc_tools.turbines.deck.unmodelled import lacks
from windftc_tools.turbines.support import Strip, ring_area, slices

STRIP_LENGTH = 1.0  # m
BY_DEPTH, BY_MEMBER = 2, 3  # MCoefMod


class End(NamedTuple):
    joint: float  # its number
    place: Array
    diameter: float


class Member(NamedTuple):
    start: End
    end: End
    strips: list[Strip]
    is_in_potential_flow: bool  # which then has its buoyancy and added mass


def read_members(file: InputFile, water_density: float, depth: float) -> Iterator[Member]:
    joints = keyed_rows(file, "NJoints", 4)
    sections = keyed_rows(file, spelling(file, "NPropSetsCyl", "NPropSets"), 3)
    growth = numbers(file, "NMGDepths", rows_of(file, "NMGDepths"), 3)[::-1]
    fills = _fills(file, water_density)
    has_shapes = "NPropSetsCyl" in file  # and so two more columns
    for row in rows_of(file, "NMembers"):
        (member,) = numbers(file, "NMembers", [row], 9 if has_shapes else 7)
        if has_shapes and member[5] != 1:
            raise lacks(file, "NMembers", "members other than round tubes")
        start, end = (row_named(file, "NMembers", joints, number) for number in member[1:3])
        first, last = (row_named(file, "NMembers", sections, number) for number in member[3:5])
        level, filling = fills.get(member[0], (0.0, 0.0))
        coefficients, strips = _Coefficients(file, member[0], member[-1]), []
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
            strips.append(Strip(place, axis, length, outer, carried, *found))
        flags = [word.strip(".").lower() for word in row if np.isnan(as_number(word))]
        is_covered = flags[:1] in (["t"], ["true"])  # PropPot
        yield Member(
            End(member[1], start, first[0]), End(member[2], end, last[0]), strips, is_covered
        )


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
    for row in rows_of(file, "NFillGroups"):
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
            table = numbers(file, name, rows_of(file, name), 7)[::-1]
            self.places, self.table = table[:, 0], table[:, 1:]
        elif model == BY_MEMBER:
            name = spelling(file, "NCoefMembersCyl", "NCoefMembers")
            row = row_named(file, name, keyed_rows(file, name, 13), member)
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
