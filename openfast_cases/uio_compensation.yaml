description: Individual pitch control with a leak and a weak blade, compensated by an observer
# Liu, Patton and Shi, section 4. Their noise variance of 1e-7 has no unit, and is taken as rad².
duration: 1000
wind: {speed: 18.0, turbulence: 0.13, shear: 0.2}
control: {ipc: {preset: published}}
sensors:
  pitch: {noise_deg: 0.0181}
faults:
  - {kind: hydraulic_leakage, blade: 1, start: 300, end: 700}
  - {kind: effectiveness_loss, blade: 2, start: 600, end: 1000, factor: 0.7}
diagnosis: [uio]
tolerance: [{kind: uio_compensation, slowest_pole: -2, fastest_pole: -10}]
