"""Reduces a turbine's model to the description that the controller reads."""

from typing import Any

import numpy as np
from scipy.linalg import eigh

from windftc.core.description_settings import Description
from windftc.core.signals import BLADES
from windftc.core.units import DEGREE
from windftc_tools.arrays import Array
from windftc_tools.engines.builtin.blade import Blade
from windftc_tools.engines.builtin.structure import FORE_AFT, GENERATOR, ROTOR, SIDEWAYS, Structure
from windftc_tools.turbines.aero import rotor_loads
from windftc_tools.turbines.model import AIR_DENSITY, Model

SURGE, SWAY, ROLL, PITCH = 0, 1, 3, 4

# A large rotor at its least speed reaches a tip-speed ratio of 20, and none produces beyond 50°.
RATIO_STEP, TOP_RATIO = 0.5, 24.0
FIRST_PITCH_DEG, PITCH_STEP_DEG, LAST_PITCH_DEG = -5.0, 1.0, 50.0


def describe(model: Model, support: Array | None = None, floats: bool = False) -> Description:
    """`support` stacks the mass, damping and stiffness that the sea and the substructure add to
    the platform's six freedoms."""
    structure, blade = Structure(model), Blade(model)
    matrices = np.array([structure.mass, structure.damping, structure.stiffness])
    fore_aft, sideways = [FORE_AFT], [SIDEWAYS]
    if support is not None:
        matrices[:, :6, :6] += support
        fore_aft, sideways = [SURGE, PITCH, FORE_AFT], [SWAY, ROLL, SIDEWAYS]
    bending = 2 if floats else 0  # a floater's drift and its pitching are slower
    flap, edge = blade.modes()
    figures = {
        "air_density": AIR_DENSITY,
        "hub_height": model.hub_height,
        "blade": {
            "mass": blade.masses.sum(),
            "mass_moment": blade.masses @ blade.radii,
            "flap_hz": _hertz(flap.stiffness, flap.mass),
            "edge_hz": _hertz(edge.stiffness, edge.mass),
        },
        "shaft": _shaft_mode(structure, blade),
        "tower": _fore_aft_mode(structure, matrices, fore_aft, bending),
        "sideways_hz": _hertz(*_modal(matrices, _shape(matrices, sideways, bending))[[2, 0]]),
        "platform": _fore_aft_mode(structure, matrices, fore_aft, 1) if floats else None,
    }
    return Description.model_validate(rounded(figures) | {"rotor": _rotor_map(model)})


def _rotor_map(model: Model) -> dict[str, Any]:
    radius, wind = model.figures.rotor.tip_radius, 10.0  # the coefficients hold for any wind
    force = 0.5 * AIR_DENSITY * np.pi * radius**2 * wind**2
    speeds = np.arange(0.0, TOP_RATIO + RATIO_STEP / 2, RATIO_STEP) * wind / radius
    pitches = np.arange(FIRST_PITCH_DEG, LAST_PITCH_DEG + PITCH_STEP_DEG / 2, PITCH_STEP_DEG)
    loads = np.array([[rotor_loads(model, wind, s, p * DEGREE) for p in pitches] for s in speeds])
    return {
        "ratio_step": RATIO_STEP,
        "first_pitch_deg": FIRST_PITCH_DEG,
        "pitch_step_deg": PITCH_STEP_DEG,
        "torque": _rows(loads[..., 1] / (force * radius)),
        "thrust": _rows(loads[..., 0] / force),
    }


def _rows(table: Array) -> list[str]:
    return [" ".join(f"{value:.4g}" for value in row) for row in table]


def _fore_aft_mode(
    structure: Structure, matrices: Array, kept: list[int], order: int
) -> dict[str, float]:
    shape = _shape(matrices, kept, order)
    shape /= structure.hub.translation[0] @ shape
    mass, damping, stiffness = _modal(matrices, shape)
    return {
        "frequency_hz": _hertz(stiffness, mass),
        "damping_ratio": damping / (2 * np.sqrt(stiffness * mass)),
        "mass": mass,
        "top_motion": structure.top.translation[0] @ shape,
        "platform_pitch": structure.platform.rotation[1] @ shape,
    }


def _shaft_mode(structure: Structure, blade: Blade) -> dict[str, float]:
    """The blades' collective edgewise bending softens the shaft: by a quarter on the 5 MW rotor."""
    edge, spinning = blade.modes()[1], [ROTOR, GENERATOR]
    matrices = np.zeros((3, 3, 3))
    whole = np.array([structure.mass, structure.damping, structure.stiffness])
    matrices[:, :2, :2] = whole[:, spinning][:, :, spinning]
    matrices[:, 2, 2] = BLADES * np.array([edge.mass, edge.damping, edge.stiffness])
    matrices[0, 0, 2] = matrices[0, 2, 0] = BLADES * edge.moment_mass
    shape = _shape(matrices, [0, 1, 2], 1)  # the first is the free rotation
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
