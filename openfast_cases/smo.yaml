description: The sliding-mode observer reconstructs leaks and a torque fault, apart and together
# The scenarios of Taouil et al., section 4, in one run. The milder leak has a blade of its own.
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
