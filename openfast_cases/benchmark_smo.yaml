description: The same scenarios of the sliding-mode observer on the 4.8 MW benchmark, free of noise
# Taouil et al., section 4, whose results appear to have no noise.
turbine: benchmark
duration: 170
wind: {speed: 18.0, turbulence: 0.15}
scoring: {skip: 10}
faults:
  - {kind: hydraulic_leakage, blade: 1, start: 20, end: 45}
  - {kind: hydraulic_leakage, blade: 2, start: 50, end: 70, severity: 0.7}
  - {kind: converter_offset, offset: 2000, start: 75, end: 90}
  - {kind: hydraulic_leakage, blade: 1, start: 130, end: 150}
  - {kind: converter_offset, offset: 2000, start: 135, end: 155}
diagnosis: [smo]
sensors:
  pitch: {noise_deg: 0}
  rotor_speed: {noise: 0}
  generator_speed: {noise: 0}
  generator_torque: {noise: 0}
  power: {noise: 0}
