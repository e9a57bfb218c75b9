"""Generates the jacket's joints and members from its leg profile and its bays."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.turbines.model import WATER_DENSITY, Jacket
from windftc_tools.turbines.support import Beam, Strip, Support, ring_area, slices

STRIP_LENGTH = 3.0
CORNERS = ((1, 1), (-1, 1), (-1, -1), (1, -1))  # in order around the jacket

Point = tuple[float, float, float]


@dataclass(frozen=True)
class Member:
    """A tube between two joints, which count from 0. The legs are flooded."""

    start: int
    end: int
    section: str
    is_leg: bool


@dataclass(frozen=True)
class Lattice:
    joints: Array
    members: list[Member]
    feet: list[int]  # clamped to the sea bed
    heads: list[int]  # cast into the transition piece


def build_lattice(jacket: Jacket) -> Lattice:
    joints: dict[Point, int] = {}
    half_width = {z: width for z, width, _ in jacket.leg}

    def joint(x: float, y: float, z: float) -> int:
        return joints.setdefault((round(x, 4), round(y, 4), round(z, 4)), len(joints))

    def on_leg(corner: tuple[int, int], z: float) -> int:
        return joint(corner[0] * half_width[z], corner[1] * half_width[z], z)

    members = [
        Member(on_leg(corner, low), on_leg(corner, high), str(section), is_leg=True)
        for corner in CORNERS
        for (low, _, section), (high, _, _) in pairwise(jacket.leg)
    ]
    for face in pairwise((*CORNERS, CORNERS[0])):
        ends = [on_leg(corner, jacket.mud_brace_height) for corner in face]
        members.append(Member(ends[0], ends[1], "brace", is_leg=False))
        outward = np.mean(face, axis=0)
        for low, high in pairwise(jacket.cross_brace_heights):
            share = half_width[low] / (half_width[low] + half_width[high])
            x, y = outward * 2 * share * half_width[high]
            crossing = joint(x, y, low + share * (high - low))
            for corner in face:
                members.append(Member(on_leg(corner, low), crossing, "brace", is_leg=False))
                members.append(Member(crossing, on_leg(corner, high), "brace", is_leg=False))
    feet = [on_leg(corner, jacket.leg[0][0]) for corner in CORNERS]
    heads = [on_leg(corner, z) for corner in CORNERS for z, _, _ in jacket.leg[-2:]]
    return Lattice(np.array(list(joints)), members, feet, heads)


def as_support(jacket: Jacket) -> Support:
    lattice = build_lattice(jacket)
    moduli = (jacket.youngs_modulus, jacket.shear_modulus)
    return Support(
        lattice.joints,
        [Beam(m.start, m.end, jacket.sections[m.section], *moduli) for m in lattice.members],
        lattice.feet,
        lattice.heads,
        [strip for member in lattice.members for strip in _strips(jacket, lattice, member)],
        damping=np.diag(np.eye(6)[2] * jacket.heave_damping),
    )


def _strips(jacket: Jacket, lattice: Lattice, member: Member) -> Iterator[Strip]:
    tube, growth = jacket.sections[member.section], jacket.marine_growth
    start, end = lattice.joints[[member.start, member.end]]
    axis = (end - start) / np.linalg.norm(end - start)
    coefficients = (jacket.drag_coefficient, jacket.added_mass_coefficient)
    for share, length in slices(start, end, STRIP_LENGTH):
        place = start + share * (end - start)
        outer = tube.diameter + 2 * growth.thickness * (growth.bottom <= place[2] <= growth.top)
        carried = growth.density * ring_area(outer, tube.diameter)
        if member.is_leg and place[2] < 0:
            carried += WATER_DENSITY * ring_area(tube.diameter - 2 * tube.wall, 0)
        yield Strip(place, axis, length, outer, carried, *coefficients)
