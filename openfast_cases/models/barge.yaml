# The NREL 5 MW turbine on the ITI Energy barge. Units are SI.
# Figures: Jonkman (2007), NREL/TP-500-41958, as in NREL's OpenFAST regression deck (Apache-2.0).

tower:
  like: onshore  # the same steel, with the mode shapes of a floating base
  # As in NREL's deck, the tower neither feels nor disturbs the wind. A grid that holds the heaving
  # rotor reaches too low for TurbSim to add the points along the tower.
  meets_wind: false
  fore_aft_modes:
    - [0.7585, 0.6185, -0.1085, -0.551, 0.2825]
    - [98.857, -146.701, 135.75, -166.344, 79.4379]
  side_modes:
    - [2.7352, -7.6228, 13.1976, -10.2992, 2.9892]
    - [90.7938, -174.311, 190.511, -165.191, 59.1972]

platform:
  water_depth: 150.0
  reference_height: 0.0  # of the point whose motion is the platform's
  mass: 5452000
  centre_height: -0.281768
  inertia: [726900000, 726900000, 1453900000]  # roll, pitch and yaw, about the centre of mass

barge:
  width: 40.0
  draft: 4.0
  moonpool_width: 10.0  # square, open below, and covered at the waterline
  drag_coefficient: 1.0  # sideways, of the cylinder with the same waterplane

mooring:
  # Two catenary lines leave each bottom corner, at right angles to each other.
  anchor: [386.92, 171.985]  # of the line from (20, 20); the others are its mirror images
  length: 473.312
  diameter: 0.0809
  mass_per_length: 130.403
  axial_stiffness: 589000000
  seabed_friction: 1.0
