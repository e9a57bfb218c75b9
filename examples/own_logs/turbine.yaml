description: Stands in for a real turbine, whose blade 2 begins to leak after five minutes
duration: 420
wind: {speed: 18, turbulence: B, generator: builtin}
actuators: hydraulic
sensors:
  pitch: {noise_deg: 0.02, correlation_time: 0.05, resolution_deg: 0.01, zero_error_deg: 0.2}
faults:
  - {kind: hydraulic_leakage, blade: 2, start: 300}
