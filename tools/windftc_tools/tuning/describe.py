"""Reduces a turbine's model to the description that the controller reads."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import eigh

from windftc.core.description_settings import Description
from windftc.core.errors import CaseError
from windftc.core.signals import BLADES
from windftc.core.units import DEGREE
from windftc_tools.arrays import Array
from windftc_tools.engines.builtin.blade import Blade
from windftc_tools.engines.builtin.structure import (
    FORE_AFT,
    GENERATOR,
    ROTOR,
    SECOND_FORE_AFT,
    SECOND_SIDEWAYS,
    SIDEWAYS,
    Structure,
)
from windftc_tools.turbines.aero import rotor_loads
from windftc_tools.turbines.model import Model

SURGE, SWAY, ROLL, PITCH = 0, 1, 3, 4

# A large rotor at its least speed reaches a tip-speed ratio of 20, and none produces beyond 50°.
RATIO_STEP, TOP_RATIO = 0.5, 24.0
FIRST_PITCH_DEG, PITCH_STEP_DEG, LAST_PITCH_DEG = -5.0, 1.0, 50.0

# The mass, damping and stiffness that the sea and the substructure add to the platform's six
# freedoms, for a motion of a frequency in rad/s.
Support = Callable[[float], Array]
ROUNDS = 3  # of finding a mode and the support's matrices at its frequency
LEAST_LEAN = 0.5  # of the hub's motion; a platform that gives less is held, as by tendons


def describe(model: Model, support: Support | None = None, floats: bool = False) -> Description:
    structure, blade = Structure(model), Blade(model)
    fore_aft = _Plane(structure, support, [SURGE, PITCH], [FORE_AFT, SECOND_FORE_AFT])
    sideways = _Plane(structure, support, [SWAY, ROLL], [SIDEWAYS, SECOND_SIDEWAYS])
    # A floater's drift and its pitching are slower than its tower.
    bending, side_bending = (floats * len(plane.platform) for plane in (fore_aft, sideways))
    platform = None
    if floats and PITCH in fore_aft.platform:
        platform = _fore_aft_mode(structure, fore_aft, bending - 1)
        if abs(platform["platform_pitch"]) * model.hub_height < LEAST_LEAN:
            platform, bending, side_bending = None, bending - 1, max(side_bending - 1, 0)
    flap, edge = blade.modes()
    figures = {
        "air_density": model.figures.air.density,
        "hub_height": model.hub_height,
        "blade": {
            "mass": blade.masses.sum(),
            "mass_moment": blade.masses @ blade.radii,
            "flap_hz": _hertz(flap.stiffness, flap.mass),
            "edge_hz": _hertz(edge.stiffness, edge.mass),
        },
        "shaft": _shaft_mode(structure, blade),
        "tower": _fore_aft_mode(structure, fore_aft, bending),
        "sideways_hz": _hertz(*_modal(*sideways.mode(side_bending))[[2, 0]]),
        "platform": platform,
    }
    return Description.model_validate(rounded(figures) | {"rotor": _rotor_map(model)})


def rotor_inertia(model: Model) -> float:
    """Return that of the rotor and the generator, about the rotor's shaft."""
    return float(Structure(model).mass[ROTOR:, ROTOR:].sum())


class _Plane:
    """The motion in one vertical plane. The tower's first mode counts even if a deck locks it."""

    def __init__(
        self, structure: Structure, support: Support | None, platform: list[int], tower: list[int]
    ) -> None:
        self.structure, self.support = structure, support
        locked = structure.locked
        self.platform = [way for way in platform if support and way not in locked]
        has_second = structure.has_second_modes and structure.size + tower[1] not in locked
        self.kept = self.platform + tower[: 1 + has_second]

    def mode(self, order: int) -> tuple[Array, Array]:
        """Return the matrices and the shape of a mode, counted from the slowest."""
        structure, frequency = self.structure, 0.0
        for _ in range(ROUNDS):
            matrices = np.array([structure.mass, structure.damping, structure.stiffness])
            if self.support:
                matrices[:, :6, :6] += self.support(frequency)
            shape = _shape(matrices, self.kept, order)
            mass, _, stiffness = _modal(matrices, shape)
            if stiffness <= 0:
                cause = "its weight overturns it, or nothing holds its platform"
                raise CaseError(f"{structure.model.deck}: this turbine does not stand: {cause}.")
            frequency = np.sqrt(stiffness / mass)
        return matrices, shape


def _rotor_map(model: Model) -> dict[str, Any]:
    radius, wind = model.figures.rotor.tip_radius, 10.0  # the coefficients hold for any wind
    force = 0.5 * model.figures.air.density * np.pi * radius**2 * wind**2
    speeds = np.arange(0.0, TOP_RATIO + RATIO_STEP / 2, RATIO_STEP) * wind / radius
    pitches = np.arange(FIRST_PITCH_DEG, LAST_PITCH_DEG + PITCH_STEP_DEG / 2, PITCH_STEP_DEG)
    loads = np.array([[rotor_loads(model, wind, s, p * DEGREE) for p in pitches] for s in speeds])
    return {
        "ratio_step": RATIO_STEP,
        "first_pitch_deg": FIRST_PITCH_DEG,
        "pitch_step_deg": PITCH_STEP_DEG,
        "torque": _rows(model.figures.drivetrain.efficiency * loads[..., 1] / (force * radius)),
        "thrust": _rows(loads[..., 0] / force),
    }


def _rows(table: Array) -> list[str]:
    return [" ".join(f"{value:.4g}" for value in row) for row in table]


def _fore_aft_mode(structure: Structure, plane: _Plane, order: int) -> dict[str, float]:
    matrices, shape = plane.mode(order)
    shape /= structure.hub.translation[0] @ shape
    mass, damping, stiffness = _modal(matrices, shape)
    return {
        "frequency_hz": _hertz(stiffness, mass),
        "damping_ratio": max(damping, 0.0) / (2 * np.sqrt(stiffness * mass)),
        "mass": mass,
        "top_motion": structure.top.translation[0] @ shape,
        "platform_pitch": structure.platform.rotation[1] @ shape,
    }


def _shaft_mode(structure: Structure, blade: Blade) -> dict[str, float] | None:
    """The blades' collective edgewise bending softens the shaft: by a quarter on the 5 MW rotor."""
    freedoms = structure.model.figures.freedoms
    if not (freedoms.shaft or freedoms.edge):
        return None
    edge, spinning = blade.modes()[1], [ROTOR, GENERATOR]
    matrices = np.zeros((3, 3, 3))
    whole = np.array([structure.mass, structure.damping, structure.stiffness])
    matrices[:, :2, :2] = whole[:, spinning][:, :, spinning]
    matrices[:, 2, 2] = BLADES * np.array([edge.mass, edge.damping, edge.stiffness])
    matrices[0, 0, 2] = matrices[0, 2, 0] = BLADES * edge.moment_mass
    ways = np.eye(3) if freedoms.shaft else np.array([[1.0, 1.0, 0.0], [0.0, 0.0, 1.0]])
    ways = ways if freedoms.edge else ways[:-1]
    # The first mode is the free rotation.
    shape = _shape(ways @ matrices @ ways.T, [*range(len(ways))], 1) @ ways
    shape /= shape[1] * structure.model.figures.drivetrain.gear_ratio
    mass, damping, stiffness = _modal(matrices, shape)
    return {
        "frequency_hz": _hertz(stiffness, mass),
        "damping_ratio": damping / (2 * np.sqrt(stiffness * mass)),
        "inertia": mass,
    }


def _shape(matrices: Array, kept: list[int], order: int) -> Array:
    """Return a mode, counted from the slowest, with all but the `kept` coordinates held."""
    mass, _, stiffness = matrices[:, kept][:, :, kept]
    shape = np.zeros(matrices.shape[1])
    shape[kept] = eigh(stiffness, mass)[1][:, order]
    return shape


def _modal(matrices: Array, shape: Array) -> Array:
    return np.asarray(shape @ matrices @ shape)


def _hertz(stiffness: float, mass: float) -> float:
    return float(np.sqrt(stiffness / mass) / (2 * np.pi))


def rounded(values: Any) -> Any:
    """Return numbers, or blocks or arrays of them, as plain data with six digits."""
    if isinstance(values, dict):
        return {key: rounded(value) for key, value in values.items()}
    if values is None:
        return None
    return [rounded(value) for value in values] if np.ndim(values) else float(f"{values:.6g}")
