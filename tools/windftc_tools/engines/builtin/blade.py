"""A blade's mass, and its modes of bending."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from windftc.core.units import DEGREE
from windftc_tools.arrays import Array
from windftc_tools.turbines.model import Model, ModeShape, mode_polynomial

SLICES = 200


class Mode(NamedTuple):
    """The constants that rotor.h describes, in its order."""

    mass: float
    shear_mass: float
    moment_mass: float
    stiffness: float
    spin_stiffness: float
    damping: float
    angle: float


# A mode that nothing pushes, and that pushes nothing, with its shape.
RIGID = (Mode(1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), [0.0])


class Blade:
    """The blade in thin slices: `masses` at `spans` from the root, or `radii` from the apex."""

    def __init__(self, model: Model) -> None:
        rotor, self.figures = model.figures.rotor, model.figures.blade
        self.table, self.freedoms = model.blade_structure, model.figures.freedoms
        self.length = rotor.tip_radius - rotor.hub_radius
        self.width = self.length / SLICES
        self.spans = (np.arange(SLICES) + 0.5) * self.width
        self.radii = rotor.hub_radius + self.spans
        self.masses = self.figures.mass_factor * self._column("mass_per_length") * self.width
        self.masses[-1] += self.figures.tip_mass

    def modes(self) -> list[Mode]:
        """Return the flapwise and the edgewise mode, whether or not the model lets them move."""
        figures, edge_damping = self.figures, self.figures.edge_damping_ratio
        if edge_damping is None:
            edge_damping = figures.damping_ratio
        return [
            self._mode(figures.flap_modes[0], "flap_stiffness", 0.0, figures.damping_ratio),
            self._mode(figures.edge_mode, "edge_stiffness", np.pi / 2, edge_damping),
        ]

    def moving_modes(self) -> list[tuple[Mode, ModeShape]]:
        """Return the engine's three modes and their shapes: flapwise, edgewise, second flapwise."""
        figures, freedoms = self.figures, self.freedoms
        flap, edge = self.modes()
        first, second = figures.flap_modes
        higher = self._mode(second, "flap_stiffness", 0.0, figures.second_damping_ratio)
        higher = _stiffened(higher, figures.second_tuner * higher.stiffness)
        if freedoms.flap and freedoms.second_flap:
            (flap, first), (higher, second) = self._uncoupled_flap_modes()
        # The twist's mean over a curvature that changes its sign says nothing of a direction.
        higher = higher._replace(angle=flap.angle)
        modes = ((flap, first), (edge, figures.edge_mode), (higher, second))
        moves = (freedoms.flap, freedoms.edge, freedoms.second_flap)
        return [mode if free else RIGID for mode, free in zip(modes, moves, strict=True)]

    def _uncoupled_flap_modes(self) -> Iterator[tuple[Mode, ModeShape]]:
        """ElastoDyn's two shapes share mass and stiffness. Yield the two blends that do not."""
        figures = self.figures
        shapes, curvatures = (
            np.array([self.shape(mode, self.spans, order) for mode in figures.flap_modes])
            for order in (0, 2)
        )
        curvatures[1] *= figures.second_tuner**0.5
        mass = self.masses * shapes @ shapes.T
        stiffness = self.width * self._column("flap_stiffness") * curvatures @ curvatures.T
        squares, blends = np.linalg.eig(np.linalg.solve(mass, stiffness))
        ratios = (figures.damping_ratio, figures.second_damping_ratio)
        for index, ratio in zip(np.argsort(squares), ratios, strict=True):
            shape = (blends[:, index] @ np.array(figures.flap_modes)).tolist()
            mode = self._mode(shape, "flap_stiffness", 0.0, ratio)
            yield _stiffened(mode, squares[index] * mode.mass), shape

    def shape(self, mode: ModeShape, spans: Array, derivative: int = 0) -> Array:
        values = mode_polynomial(mode).deriv(derivative)(spans / self.length)
        return np.asarray(values / self.length**derivative)

    def _column(self, name: str) -> Array:
        fractions = self.spans / self.length
        return np.asarray(np.interp(fractions, self.table["fraction"], self.table[name]))

    def _mode(self, mode: ModeShape, rigidity: str, angle: float, damping_ratio: float) -> Mode:
        shape, slope, curvature = (self.shape(mode, self.spans, order) for order in range(3))
        mass = float(self.masses @ shape**2)
        stiffness = float(self.width * self._column(rigidity) @ curvature**2)
        pulls = self.masses * self.radii  # centrifugal, over the speed squared
        tension = np.cumsum(pulls[::-1])[::-1] - pulls / 2
        # Each slice bends about its own twisted axis, and the tip moves in their mean direction.
        twist = np.average(
            self._column("twist_deg"), weights=curvature * (self.length - self.spans)
        )
        return Mode(
            mass=mass,
            shear_mass=float(self.masses @ shape),
            moment_mass=float(pulls @ shape),
            stiffness=stiffness,
            spin_stiffness=float(self.width * tension @ slope**2),
            damping=2 * damping_ratio * (stiffness * mass) ** 0.5,
            angle=angle + float(twist) * DEGREE,
        )


def _stiffened(mode: Mode, stiffness: float) -> Mode:
    """Keep the damping ratio."""
    return mode._replace(
        stiffness=stiffness, damping=mode.damping * (stiffness / mode.stiffness) ** 0.5
    )
