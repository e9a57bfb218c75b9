description: A short regression case, with a leak in blade 3
turbine: barge
duration: 40
seed: 23
wind: {speed: 16, turbulence: 0.15, generator: builtin}  # the same with or without TurbSim
sensors:
  pitch: {bound_deg: 0.004}
faults:
  - {kind: hydraulic_leakage, blade: 3, start: 10}
diagnosis: [interval_bank]
