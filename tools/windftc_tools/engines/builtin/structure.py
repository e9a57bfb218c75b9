"""The turbine's structure as a linear model: M·q'' + C·q' + K·q = weight + loads.

The coordinates q are a platform's six freedoms if there is one, the tower's second modes if it has
them, the tower top's fore-aft and sideways deflection in its first modes, the nacelle's twist on
its yaw spring, and the azimuths of the rotor and of the generator (on the slow shaft's scale).
Their axes turn with the yaw drive, as turbine.h says. The rotor counts as a rigid disc here, and
rotor.c adds the bending of its blades. The equations follow from the bodies by virtual work.

The matrices hold every coordinate. A deck may lock some, and then q = `free`·p.
"""

from dataclasses import dataclass

import numpy as np

from windftc.core.signals import BLADES
from windftc.core.units import DEGREE
from windftc_tools.arrays import Array
from windftc_tools.engines.builtin.blade import Blade
from windftc_tools.engines.job import TOWER_NODES
from windftc_tools.turbines.model import GRAVITY, Model, mode_polynomial

SECOND_FORE_AFT, SECOND_SIDEWAYS, FORE_AFT, SIDEWAYS, YAW_SPRING, ROTOR, GENERATOR = range(-7, 0)
TOWER_MODES = (FORE_AFT, SIDEWAYS, SECOND_FORE_AFT, SECOND_SIDEWAYS)
DRAG_POINTS = 4
X, Y, Z = np.eye(3)


def skew(vector: Array) -> Array:
    """Return the matrix that crosses `vector` with what it multiplies."""
    x, y, z = vector
    return np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])


def rigid_link(reach: Array) -> Array:
    """Return the motion of a point of a rigid body, from the six freedoms of its origin."""
    return np.block([[np.eye(3), -skew(reach)], [np.zeros((3, 3)), np.eye(3)]])


@dataclass(frozen=True)
class Frame:
    """A point of the structure, and how each coordinate (a column) moves and turns it."""

    place: Array
    translation: Array
    rotation: Array

    def at(self, place: Array) -> "Frame":
        """Return the frame of a point that is rigidly attached."""
        shift = -skew(place - self.place) @ self.rotation
        return Frame(place, self.translation + shift, self.rotation)

    def spun(self, coordinate: int, axis: Array) -> "Frame":
        rotation = self.rotation.copy()
        rotation[:, coordinate] = axis
        return Frame(self.place, self.translation, rotation)


@dataclass(frozen=True)
class Body:
    """A rigid body, with its frame at its centre of mass."""

    frame: Frame
    mass: float
    inertia: Array


class Structure:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.tower = tower = model.figures.tower
        platform = model.figures.platform
        self.has_second_modes = any(model.figures.freedoms.tower[2:])
        self.size = 5 + 2 * self.has_second_modes + (6 if platform else 0)
        freedoms = np.eye(6, self.size) if platform else np.zeros((6, self.size))
        reference = Z * (platform.reference_height if platform else 0.0)
        self.platform = Frame(reference, freedoms[:3], freedoms[3:])
        self.height = tower.top - tower.base
        shapes = [
            mode_polynomial(modes[order])
            for order in range(1 + self.has_second_modes)
            for modes in (tower.fore_aft_modes, tower.side_modes)
        ]
        # Each mode's coordinate, its direction, and its shape and slope over the height's fraction.
        self.tower_modes = [
            (coordinate, direction, shape, shape.deriv())
            for coordinate, direction, shape in zip(TOWER_MODES, (X, Y, X, Y), shapes, strict=False)
        ]
        self.base, self.top = self.tower_frame(0.0), self.tower_frame(1.0)
        self.nacelle = self.top.spun(YAW_SPRING, Z)
        self.hub = self.nacelle.at(model.hub).spun(ROTOR, model.shaft_axis)
        self.nodes = (np.arange(TOWER_NODES) + 0.5) / TOWER_NODES
        self.tower_bodies = [
            Body(self.tower_frame(node), mass, np.zeros((3, 3)))
            for node, mass in zip(self.nodes, self._per_node(1), strict=True)
        ]
        self.rotor = self._rotor()
        self.top_bodies = [self.rotor, self._generator(), self._nacelle()]
        if mass := model.figures.nacelle.bearing_mass:
            self.top_bodies.append(Body(self.top, mass, np.zeros((3, 3))))
        self.carried = self.tower_bodies + self.top_bodies
        self.platform_bodies = []
        if platform:
            centre = self.platform.at(Z * platform.centre_height)
            self.platform_bodies.append(Body(centre, platform.mass, np.diag(platform.inertia)))
        self.bodies = self.platform_bodies + self.carried

        self.mass = sum((_mass_matrix(body) for body in self.bodies), np.zeros((self.size,) * 2))
        self.weight = -GRAVITY * np.sum([b.mass * b.frame.translation[2] for b in self.bodies], 0)
        self.stiffness = self._gravity_stiffness()
        self.damping = np.zeros_like(self.mass)
        self._add_tower_elasticity()
        self.stiffness[YAW_SPRING, YAW_SPRING] += model.figures.nacelle.yaw_stiffness
        self.damping[YAW_SPRING, YAW_SPRING] += model.figures.nacelle.yaw_damping
        self.twist = self.unit(ROTOR) - self.unit(GENERATOR)
        self.stiffness += model.figures.drivetrain.stiffness * np.outer(self.twist, self.twist)
        self.damping += model.figures.drivetrain.damping * np.outer(self.twist, self.twist)

        fractions = (np.arange(DRAG_POINTS) + 0.5) / DRAG_POINTS
        self.drag_frames = [self.tower_frame(fraction) for fraction in fractions]
        diameters = np.interp(fractions, np.linspace(0, 1, len(tower.diameters)), tower.diameters)
        pressure = 0.5 * model.figures.air.density * tower.drag_coefficient * tower.meets_wind
        self.drag_factors = pressure * (diameters * self.height / DRAG_POINTS)

    @property
    def locked(self) -> list[int]:
        """The coordinates that stay at 0, counted from the first."""
        figures = self.model.figures
        moves = dict(enumerate(figures.freedoms.platform)) if figures.platform else {}
        for (coordinate, *_), flag in zip(self.tower_modes, figures.freedoms.tower, strict=False):
            moves[self.size + coordinate] = flag
        moves[self.size + YAW_SPRING] = figures.freedoms.yaw
        return sorted(coordinate for coordinate, flag in moves.items() if not flag)

    @property
    def free(self) -> Array:
        """A column for each way in which it can move. A rigid shaft turns as one."""
        ways, left_out = np.eye(self.size), self.locked
        if not self.model.figures.freedoms.shaft:
            ways[ROTOR, GENERATOR] = 1
            left_out = [*left_out, self.size + ROTOR]
        return np.delete(ways, left_out, axis=1)

    def unit(self, coordinate: int) -> Array:
        return np.asarray(np.eye(self.size)[coordinate])

    def tower_frame(self, fraction: float) -> Frame:
        rigid = self.platform.at(Z * (self.tower.base + fraction * self.height))
        translation, rotation = rigid.translation.copy(), rigid.rotation.copy()
        for coordinate, direction, shape, slope in self.tower_modes:
            translation[:, coordinate] = direction * shape(fraction)
            rotation[:, coordinate] = skew(Z) @ direction * slope(fraction) / self.height
        return Frame(rigid.place, translation, rotation)

    def _per_node(self, column: int) -> Array:
        """Integrate a column of the tower's stations over the slice of each node."""
        stations = np.array(self.tower.stations)
        values = np.interp(self.nodes, stations[:, 0], stations[:, column])
        return np.asarray(values * self.height / TOWER_NODES)

    def _rotor(self) -> Body:
        rotor, blade = self.model.figures.rotor, Blade(self.model)
        axis, cone = self.model.shaft_axis, rotor.cone_deg * DEGREE
        mass = rotor.hub_mass + BLADES * blade.masses.sum()
        upwind = BLADES * (blade.masses @ blade.radii) * np.sin(cone) / mass
        upwind -= rotor.hub_mass * rotor.hub_centre / mass
        polar = rotor.hub_inertia + BLADES * (blade.masses @ blade.radii**2) * np.cos(cone) ** 2
        inertia = polar / 2 * (np.eye(3) + np.outer(axis, axis))
        frame = self.nacelle.at(self.model.hub - upwind * axis).spun(ROTOR, axis)
        return Body(frame, mass, inertia)

    def _generator(self) -> Body:
        drivetrain, axis = self.model.figures.drivetrain, self.model.shaft_axis
        frame = self.nacelle.spun(GENERATOR, drivetrain.gear_ratio * axis)
        return Body(frame, 0.0, drivetrain.generator_inertia * np.outer(axis, axis))

    def _nacelle(self) -> Body:
        nacelle = self.model.figures.nacelle
        about_centre = nacelle.yaw_inertia - nacelle.mass * np.square(nacelle.centre[:2]).sum()
        frame = self.nacelle.at(self.top.place + nacelle.centre)
        return Body(frame, nacelle.mass, about_centre * np.outer(Z, Z))

    def _gravity_stiffness(self) -> Array:
        """A slice that leans by θ lowers all the weight above it by θ²/2 of its length."""
        lean = self.top.rotation[:2]
        moment = sum(body.mass * (body.frame.place - self.top.place)[2] for body in self.top_bodies)
        stiffness = -GRAVITY * moment * lean.T @ lean
        above = sum(body.mass for body in self.top_bodies)
        for body in reversed(self.tower_bodies):
            lean, length = body.frame.rotation[:2], self.height / TOWER_NODES
            stiffness -= GRAVITY * (above + body.mass / 2) * length * lean.T @ lean
            above += body.mass
        lean, reference = self.platform.rotation[:2], self.platform.place[2]
        moment = above * (self.tower.base - reference)
        moment += sum(b.mass * (b.frame.place[2] - reference) for b in self.platform_bodies)
        return np.asarray(stiffness - GRAVITY * moment * lean.T @ lean)

    def _add_tower_elasticity(self) -> None:
        """ElastoDyn's damping ratio is that of the bare tower, so it is here too."""
        count = len(self.tower_modes)
        ratios = np.array(self.tower.damping_ratios or [self.tower.damping_ratio] * count)[:count]
        for way, column in enumerate((2, -1)):  # fore-aft, and sideways
            coordinates, _, shapes, _ = zip(*self.tower_modes[way::2], strict=True)
            curvatures = np.array([shape.deriv(2)(self.nodes) for shape in shapes]) / self.height**2
            curvatures *= np.sqrt(self.tower.tuners[way:count:2])[:, None]
            stiffness = self._per_node(column) * curvatures @ curvatures.T
            bare_masses = np.array([shape(self.nodes) ** 2 for shape in shapes]) @ self._per_node(1)
            frequencies = np.sqrt(np.diag(stiffness) / bare_masses)
            block = np.ix_(coordinates, coordinates)
            self.stiffness[block] += stiffness
            self.damping[block] += 2 * ratios[way::2] / frequencies * stiffness


def _mass_matrix(body: Body) -> Array:
    move, turn = body.frame.translation, body.frame.rotation
    return np.asarray(body.mass * move.T @ move + turn.T @ body.inertia @ turn)
