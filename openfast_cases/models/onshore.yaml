# The land-based tower of the NREL 5 MW reference turbine. Units are SI.
# Figures: Jonkman, Butterfield, Musial and Scott (2009), NREL/TP-500-38060, as distributed with
# ROSCO 2.10.6 (Apache-2.0).

tower:
  base: 0.0
  top: 87.6
  damping_ratio: 0.01
  drag_coefficient: 1.0
  diameters: [6.0, 3.87]  # at the base and the top
  stations:  # fraction of the height, mass per length, bending stiffness
    - [0.0, 5590.87, 6.14343e+11]
    - [0.1, 5232.43, 5.34821e+11]
    - [0.2, 4885.76, 4.63267e+11]
    - [0.3, 4550.87, 3.99131e+11]
    - [0.4, 4227.75, 3.41883e+11]
    - [0.5, 3916.41, 2.91011e+11]
    - [0.6, 3616.83, 2.46027e+11]
    - [0.7, 3329.03, 2.06457e+11]
    - [0.8, 3053.01, 1.71851e+11]
    - [0.9, 2788.75, 1.41776e+11]
    - [1.0, 2536.27, 1.15820e+11]
  # Mode shapes: coefficients of x² to x⁶, with x the fraction of the height.
  fore_aft_modes:
    - [0.7004, 2.1963, -5.6202, 6.2275, -2.504]
    - [-70.5319, -63.7623, 289.737, -176.513, 22.0706]
  side_modes:
    - [1.385, -1.7684, 3.0871, -2.2395, 0.5357]
    - [-121.21, 184.415, -224.904, 298.536, -135.838]
