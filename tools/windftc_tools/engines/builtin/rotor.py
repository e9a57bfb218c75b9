"""The inputs of rotor.c and wake.c."""

import numpy as np
from numpy.typing import ArrayLike

from windftc.core.signals import BLADES
from windftc.core.units import DEGREE
from windftc_tools.arrays import Array
from windftc_tools.engines.builtin.blade import Blade
from windftc_tools.turbines.aero import (
    ANGLES,
    INFLOW_RATIOS,
    PITCHES,
    SEPARATION_LAG,
    bare_polars,
    blade_elements,
    unsteady_areas,
)
from windftc_tools.turbines.model import Model

# AeroDyn takes the rotor's induction over this part of the radius: its middle, and half its width.
INDUCTION_BAND = (0.7, 0.1)
FOLLOWS_WIND = -1.0


def rotor_inputs(model: Model) -> dict[str, ArrayLike]:
    figures, blade, radii = model.figures, Blade(model), blade_elements(model).radii
    rotor, tower = figures.rotor, figures.tower
    spans = radii - rotor.hub_radius
    modes, shapes = zip(*blade.moving_modes(), strict=True)
    passed = np.mean(tower.diameters) if tower.passed_diameter is None else tower.passed_diameter
    prebends, curves = model.blade_line()
    forces, polars = force_tables(model)
    return _wake(model, radii) | {
        "blade_modes": modes,
        "blade_mode_count": 2 + figures.freedoms.second_flap,
        "blade_mass_s": blade.masses @ blade.spans,
        "blade_mass_sr": blade.masses @ (blade.spans * blade.radii),
        "shaft_axis": model.shaft_axis,
        "cone": rotor.cone_deg * DEGREE,
        "hub_radius": rotor.hub_radius,
        "tip_radius": rotor.tip_radius,
        "overhang": -model.hub[0],
        "tower_radius": passed / 2 if tower.meets_wind else 0.0,
        "typical_speed": figures.air.typical_speed,
        "element_radii": radii,
        "element_prebends": prebends[1:-1],
        "element_curves": curves[1:-1],
        "element_shapes": np.transpose([blade.shape(shape, spans) for shape in shapes]),
        "element_flap_slopes": blade.shape(shapes[0], spans, derivative=1),
        "element_forces": forces,
        "element_lags": SEPARATION_LAG * model.blade_aero["chord"][1:-1] / 2,
        "element_half_chords": model.blade_aero["chord"][1:-1] / 2,
        "element_unsteady_areas": unsteady_areas(model),
        "sound_speed": figures.air.sound_speed,
        "element_polars": polars,
        "polar_angles": len(ANGLES),
        "table_pitches": PITCHES,
        "table_ratios": len(INFLOW_RATIOS),
    }


def force_tables(model: Model) -> tuple[Array, Array]:
    """Return the elements' table, with two floats in each double, and their polars.

    A deck's wake may lag. So its table holds the wake, and the forces come from its polars, which
    are given for a rotor at rest and for one at the typical speed.
    """
    elements = blade_elements(model)
    if model.deck is None:
        return elements.forces.view(np.float64), bare_polars(model)
    speeds = (0.0, model.figures.air.typical_speed)
    return elements.wake.view(np.float64), np.array([bare_polars(model, s) for s in speeds])


def _wake(model: Model, radii: Array) -> dict[str, ArrayLike]:
    if model.deck is None:
        return {"wake_time": []}
    air, shares = model.figures.air, radii / model.figures.rotor.tip_radius
    middle, reach = INDUCTION_BAND
    weights = np.maximum(1 - ((shares - middle) / reach) ** 2, 1e-3) ** 3
    time = FOLLOWS_WIND if air.wake_time is None else air.wake_time
    return {
        "wake_time": time if air.wake_lags else 0.0,
        "wake_step": air.wake_step,
        "wake_weights": weights / weights.sum() / BLADES,
        "wake_quicker": 0.39 - 0.26 * shares**2,
    }
