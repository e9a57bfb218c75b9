# The NREL 5 MW turbine on the OC4 jacket. Units are SI.
# Figures: Vorpahl, Popko and Kaufer (2013), the OC4 description of the UpWind reference jacket, as
# in NREL's OpenFAST regression deck (Apache-2.0).

tower:
  base: 20.15
  top: 88.15
  damping_ratio: 0.01
  drag_coefficient: 1.0
  diameters: [5.6, 4.0]  # at the base and the top
  stations:  # fraction of the height, mass per length, bending stiffness
    - [0.0, 4900.47, 4.5556e+11]
    - [0.025, 4900.47, 4.4419e+11]
    - [0.075, 4200.27, 4.1707e+11]
    - [0.125, 4057.18, 3.9120e+11]
    - [0.175, 3915.58, 3.6655e+11]
    - [0.225, 3770.48, 3.4234e+11]
    - [0.275, 3626.86, 3.1932e+11]
    - [0.325, 3477.86, 2.9733e+11]
    - [0.375, 3291.03, 2.7214e+11]
    - [0.425, 3102.11, 2.4846e+11]
    - [0.475, 3123.48, 2.2622e+11]
    - [0.525, 2969.64, 2.0732e+11]
    - [0.575, 2639.44, 1.9143e+11]
    - [0.625, 2517.77, 1.7644e+11]
    - [0.675, 2398.66, 1.6232e+11]
    - [0.725, 2282.13, 1.4902e+11]
    - [0.775, 2173.81, 1.3653e+11]
    - [0.825, 2344.18, 1.4213e+11]
    - [0.875, 2687.07, 1.5659e+11]
    - [0.925, 2971.05, 1.6870e+11]
    - [0.975, 3260.99, 1.5955e+11]
    - [1.0, 3260.99, 1.5481e+11]
  # Mode shapes: coefficients of x² to x⁶, with x the fraction of the height.
  fore_aft_modes:
    - [1.0221, 0.0483, -0.0948, 0.2283, -0.2039]
    - [0.6197, 0.5380, -0.4478, 0.7483, -0.4582]
  side_modes:
    - [1.0034, 0.0700, -0.1377, 0.2943, -0.2300]
    - [0.5250, 0.6536, -0.6967, 1.1231, -0.6049]

platform:  # the concrete transition piece
  water_depth: 50.0
  reference_height: 18.15
  mass: 666000
  centre_height: 18.15
  inertia: [6002880, 6002880, 10229800]  # roll, pitch and yaw, about the centre of mass

jacket:
  youngs_modulus: 2.1e+11
  shear_modulus: 8.0769e+10
  sections:  # tubes
    brace: {diameter: 0.8, wall: 0.02, density: 7850}
    lower_leg: {diameter: 1.2, wall: 0.05, density: 7850}
    upper_leg: {diameter: 1.2, wall: 0.035, density: 7850}
    leg_top: {diameter: 1.2, wall: 0.04, density: 7850}
    grouted_pile: {diameter: 2.082, wall: 0.491, density: 3339.12}
    pile: {diameter: 2.082, wall: 0.06, density: 7850}
  # Each of the four legs, from its clamped foot: a joint's height, its distance from the centre
  # along x and along y, and the section above it. The last two are cast into the transition piece.
  leg:
    - [-50.001, 6.0, pile]
    - [-49.5, 6.0, grouted_pile]
    - [-45.5, 6.0, lower_leg]
    - [-45.0, 6.0, lower_leg]
    - [-44.001, 5.967, lower_leg]
    - [-43.127, 5.939, lower_leg]
    - [-24.614, 5.333, upper_leg]
    - [-8.922, 4.82, upper_leg]
    - [4.378, 4.385, upper_leg]
    - [15.651, 4.016, upper_leg]
    - [16.15, 4.0, leg_top]
    - [20.15, 4.0, null]
  mud_brace_height: -44.001
  cross_brace_heights: [-43.127, -24.614, -8.922, 4.378, 15.651]  # the ends of the four bays
  drag_coefficient: 1.0
  added_mass_coefficient: 1.0
  marine_growth: {bottom: -40.0, top: -2.0, thickness: 0.1, density: 1100}
  heave_damping: 1066100
  settlement: 0.00702  # of the transition piece under the weight; a run starts from there
