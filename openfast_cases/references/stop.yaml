description: A short regression case, in which blade 2 runs away and the supervisor stops the turbine
duration: 35
time_step: 0.025
seed: 26
wind: {speed: 18, turbulence: B, generator: builtin}
control: production
sensors:
  pitch: {noise_deg: 0.02}
faults:
  - {kind: pitch_runaway, blade: 2, start: 8}
diagnosis: [likelihood]
tolerance: [{kind: safe_stop, strategy: balanced}]
