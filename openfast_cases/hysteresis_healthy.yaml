description: Saturation avoidance on the healthy onshore turbine
# Tutivén (2018), section 7.2.2.
turbine: onshore
duration: 630
wind: {speed: 18.2, turbulence: 0.1, shear: 0.11}  # its logarithmic profile, as a power law
ratings: {power: 4.9e+6, efficiency: 0.98}  # the thesis holds 5 MW at the shaft
control:
  pitch: {kind: gspi, schedule: measured}
  hysteresis: true
