description: Saturation avoidance, while the pitch sensor of blade 3 reads a fixed 1°
# Tutivén (2018), section 7.2.1. The wrong reading raises the scheduled gains.
turbine: onshore
duration: 630
wind: {speed: 18.2, turbulence: 0.1, shear: 0.11}  # its logarithmic profile, as a power law
ratings: {power: 4.9e+6, efficiency: 0.98}  # the thesis holds 5 MW at the shaft
control:
  pitch: {kind: gspi, schedule: measured}
  hysteresis: true
faults:
  - {kind: sensor_stuck, sensor: pitch, blade: 3, value_deg: 1}
