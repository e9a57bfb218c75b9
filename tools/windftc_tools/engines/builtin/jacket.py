"""Reduces a jacket or a monopile to the six freedoms of its transition piece (Guyan, 1965)."""

import numpy as np

from windftc_tools.arrays import Array
from windftc_tools.engines.builtin.structure import rigid_link, skew
from windftc_tools.environment.waves import WaveRecord
from windftc_tools.turbines.jacket import STRIP_LENGTH
from windftc_tools.turbines.support import Beam, Support, ring_area, slices

SHEAR_AREA = 0.53  # of a thin tube, as a fraction of its area


class ReducedSupport:
    """The substructure moves as it would under static loads at the transition piece.

    Its matrices are about the point on the tower's axis at `height`. The mass includes the water's.
    """

    def __init__(self, support: Support, height: float) -> None:
        self.support = support
        self.stiffness, self._shapes = _condense(support, np.array([0, 0, height]))
        self._ends = np.array([(beam.start, beam.end) for beam in support.beams])
        self._strip_shapes = [self._shape_at(strip.place) for strip in support.strips]
        dry = self._dry_mass()
        self.mass = dry + self._wet_mass()
        by_mass, by_stiffness = support.rayleigh
        self.damping = support.damping + by_mass * dry + by_stiffness * self.stiffness

    def wave_loads(self, record: WaveRecord) -> Array:
        """Return the loads over time by Morison's equation, up to the still water's level."""
        loads, density = np.zeros((6, record.steps)), self.support.water_density
        way = np.array([np.cos(record.direction), np.sin(record.direction), 0.0])
        for strip, shape in zip(self.support.strips, self._strip_shapes, strict=True):
            if strip.place[2] >= 0:
                continue
            across = np.eye(3) - np.outer(strip.axis, strip.axis)
            plane = np.column_stack([way, np.eye(3)[2]])
            transfer = across @ plane @ np.array(record.velocity_transfer(strip.place[2]))
            velocity = record.series(transfer, strip.place @ way)
            water = density * ring_area(strip.diameter, 0) * (strip.pressure + strip.added_mass)
            force = water * record.series(1j * record.frequencies * transfer, strip.place @ way)
            drag = 0.5 * density * strip.drag * strip.diameter
            force += drag * np.linalg.norm(velocity, axis=0) * velocity
            loads += strip.length * shape.T @ force
        return loads

    def _dry_mass(self) -> Array:
        mass = np.zeros((6, 6))
        joints = self.support.joints
        for beam in self.support.beams:
            for share, length in slices(joints[beam.start], joints[beam.end], STRIP_LENGTH):
                shape = self._shape_on(beam, share)
                mass += length * beam.tube.density * _area(beam) * shape.T @ shape
        for lump in self.support.lumps:
            move, turn = np.split(rigid_link(lump.offset) @ self._shapes[lump.joint], 2)
            mass += lump.mass * move.T @ move + turn.T @ lump.inertia @ turn
        return mass

    def _wet_mass(self) -> Array:
        mass = np.zeros((6, 6))
        for strip, shape in zip(self.support.strips, self._strip_shapes, strict=True):
            water = self.support.water_density * ring_area(strip.diameter, 0) * (strip.place[2] < 0)
            across = np.eye(3) - np.outer(strip.axis, strip.axis)
            per_length = strip.carried_mass * np.eye(3) + strip.added_mass * water * across
            mass += strip.length * shape.T @ per_length @ shape
        return mass

    def _shape_on(self, beam: Beam, share: float) -> Array:
        start, end = self._shapes[[beam.start, beam.end], :3]
        return np.asarray((1 - share) * start + share * end)

    def _shape_at(self, place: Array) -> Array:
        """Return the motion of the nearest point of any beam."""
        starts, ends = self.support.joints[self._ends.T]
        reach = ends - starts
        shares = np.clip(((place - starts) * reach).sum(1) / (reach**2).sum(1), 0, 1)
        nearest = np.linalg.norm(starts + shares[:, None] * reach - place, axis=1).argmin()
        return self._shape_on(self.support.beams[nearest], shares[nearest])


def _condense(support: Support, reference: Array) -> tuple[Array, Array]:
    """Return the stiffness at `reference`, and each joint's static motion per motion there."""
    count = len(support.joints)
    freedoms = np.arange(6 * count).reshape(count, 6)
    stiffness = np.zeros((6 * count, 6 * count))
    for beam in support.beams:
        ends = freedoms[[beam.start, beam.end]].ravel()
        reach = support.joints[beam.end] - support.joints[beam.start]
        stiffness[np.ix_(ends, ends)] += _beam(beam, reach)
    shapes = np.zeros((6 * count, 6))
    for head in support.heads:
        shapes[freedoms[head]] = rigid_link(support.joints[head] - reference)
    free = np.delete(freedoms, support.feet + support.heads, axis=0).ravel()
    shapes[free] = -np.linalg.solve(stiffness[np.ix_(free, free)], stiffness[free] @ shapes)
    return shapes.T @ stiffness @ shapes, shapes.reshape(count, 6, 6)


def _area(beam: Beam) -> float:
    return ring_area(beam.tube.diameter, beam.tube.diameter - 2 * beam.tube.wall)


def _beam(beam: Beam, reach: Array) -> Array:
    """Return a beam's stiffness, from the flexibility of a cantilever's tip."""
    tube, length, area = beam.tube, np.linalg.norm(reach), _area(beam)
    second_moment = np.pi / 64 * (tube.diameter**4 - (tube.diameter - 2 * tube.wall) ** 4)
    bending, shear = beam.youngs_modulus * second_moment, beam.shear_modulus
    along = np.outer(reach, reach) / length**2
    across = np.eye(3) - along
    sideways = length**3 / (3 * bending) + beam.shears * length / (shear * SHEAR_AREA * area)
    by_force = along * length / (beam.youngs_modulus * area) + across * sideways
    by_moment = along * length / (shear * 2 * second_moment) + across * length / bending
    turn_by_force = skew(reach) * length / (2 * bending)
    flexibility = np.block([[by_force, turn_by_force.T], [turn_by_force, by_moment]])
    deformation = np.hstack([-rigid_link(reach), np.eye(6)])
    return np.asarray(deformation.T @ np.linalg.solve(flexibility, deformation))
