description: A short regression case, with a leak in blade 1
turbine: onshore
duration: 40
seed: 21
wind: {speed: 18, turbulence: 0.15, generator: builtin}  # the same with or without TurbSim
sensors:
  pitch: {bound_deg: 0.004}
faults:
  - {kind: hydraulic_leakage, blade: 1, start: 10}
diagnosis: [interval_bank]
