"""A substructure that stands on the sea bed: its beams, and the strips of it that meet the sea."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.turbines.model import WATER_DENSITY, Tube


@dataclass(frozen=True)
class Beam:
    """A tube between two joints, which count from 0."""

    start: int
    end: int
    tube: Tube
    youngs_modulus: float
    shear_modulus: float
    shears: bool = True  # as a Timoshenko beam


@dataclass(frozen=True)
class Strip:
    """A short length of a tube, with its coefficients in Morison's equation."""

    place: Array
    axis: Array  # a unit vector
    length: float
    diameter: float  # with the marine growth
    carried_mass: float  # of growth and flooding, per length
    drag: float
    added_mass: float
    pressure: float = 1.0


@dataclass(frozen=True)
class Lump:
    joint: int
    mass: float
    inertia: Array  # about its centre
    offset: Array  # of that from the joint


@dataclass(frozen=True)
class Support:
    joints: Array
    beams: list[Beam]
    feet: list[int]  # clamped to the sea bed
    heads: list[int]  # cast into the transition piece
    strips: list[Strip]
    lumps: list[Lump] = field(default_factory=list)
    water_density: float = WATER_DENSITY
    # The transition piece's damping is this matrix, and these factors on its mass and stiffness.
    damping: Array = field(default_factory=lambda: np.zeros((6, 6)))
    rayleigh: tuple[float, float] = (0.0, 0.0)


def slices(start: Array, end: Array, longest: float) -> Iterator[tuple[float, float]]:
    """Cut a line evenly. Yield how far along it the middle of each slice is, and its length."""
    length = float(np.linalg.norm(end - start))
    count = math.ceil(length / longest)
    for index in range(count):
        yield (index + 0.5) / count, length / count


def ring_area(outer: float, inner: float) -> float:
    return math.pi / 4 * (outer**2 - inner**2)
