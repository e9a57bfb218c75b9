"""A blade's mass integrals and its first flapwise mode, under the names that rotor.c reads."""

import numpy as np

from windftc.units import DEGREE
from windftc_tools.model import Model, mode_polynomial

SLICES = 200


def blade_properties(model: Model) -> dict[str, float]:
    rotor, blade, table = model.figures.rotor, model.figures.blade, model.blade_structure
    length = rotor.tip_radius - rotor.hub_radius
    width = length / SLICES
    fraction = (np.arange(SLICES) + 0.5) / SLICES
    density, rigidity, twist = (
        np.interp(fraction, table["fraction"], table[column])
        for column in ("mass_per_length", "flap_stiffness", "twist_deg")
    )
    mass = blade.mass_factor * density * width
    span = fraction * length
    radius = rotor.hub_radius + span
    shape = mode_polynomial(blade.flap_modes[0])
    mode, slope, curvature = (shape.deriv(order)(fraction) / length**order for order in range(3))
    modal_mass = mass @ mode**2
    stiffness = width * rigidity @ curvature**2
    tension = np.cumsum((mass * radius)[::-1])[::-1] - mass * radius / 2  # over the speed squared
    integrals = {
        "blade_mass": mass.sum(),
        "blade_mass_r": mass @ radius,
        "blade_mass_rr": mass @ radius**2,
        "blade_mass_s": mass @ span,
        "blade_mass_sr": mass @ (span * radius),
        "blade_mass_mode": mass @ mode,
        "blade_mass_mode_r": mass @ (mode * radius),
        "flap_mass": modal_mass,
        "flap_stiffness": stiffness,
        "flap_spin_stiffness": width * tension @ slope**2,
        "flap_damping": 2 * blade.damping_ratio * np.sqrt(stiffness * modal_mass),
        # Each section bends square to its own chord, and the tip moves in their mean direction.
        "flap_twist": np.average(twist, weights=curvature * (1 - fraction)) * DEGREE,
    }
    return {name: float(value) for name, value in integrals.items()}
