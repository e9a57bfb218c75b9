description: A short regression case, with a leak in blade 2
turbine: jacket
duration: 40
seed: 22
wind: {speed: 13, turbulence: 0.15, generator: builtin}  # the same with or without TurbSim
sensors:
  pitch: {bound_deg: 0.004}
faults:
  - {kind: hydraulic_leakage, blade: 2, start: 10}
diagnosis: [interval_bank]
