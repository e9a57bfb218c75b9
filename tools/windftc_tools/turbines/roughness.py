"""The turbine model with ice or erosion on its blades. Both engines take their airfoils from it."""

from dataclasses import replace
from functools import cache

from windftc_tools.turbines.model import Model

LIFT_CONSTANTS = ("C_nalpha", "Cn1", "Cn2")  # of the model of unsteady flow


@cache
def roughened(model: Model, lost_lift: float, added_drag: float) -> Model:
    """Scale each lifting airfoil's lift and drag, at all angles. The round root stays as it is."""
    polars, airfoils = dict(model.polars), dict(model.figures.airfoils)
    for name, constants in model.figures.airfoils.items():
        if not model.polars[name]["lift"].any():
            continue
        polar = polars[name] = polars[name].copy()
        polar["lift"] *= 1.0 - lost_lift
        polar["drag"] *= 1.0 + added_drag
        airfoils[name] = constants | {
            key: (1 - lost_lift) * constants[key] for key in LIFT_CONSTANTS if key in constants
        }
        airfoils[name]["Cd0"] *= 1.0 + added_drag
    figures = model.figures.model_copy(update={"airfoils": airfoils})
    return replace(model, figures=figures, polars=polars)
