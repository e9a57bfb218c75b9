description: A short regression case, in which likelihood learns hydraulic drives, and then blade 2 leaks
duration: 100
time_step: 0.025
seed: 25
wind: {speed: 18, turbulence: B, generator: builtin}
control: production
actuators: hydraulic
sensors:
  pitch: {noise_deg: 0.02, correlation_time: 0.05, resolution_deg: 0.01, zero_error_deg: 0.1}
  root_moment: {noise: 50000}
faults:
  - {kind: hydraulic_leakage, blade: 2, start: 65}
diagnosis: [{kind: likelihood, learn: 60}]
tolerance: [virtual_actuators]
