description: The normalised-gradient estimator detects a ramp of high air content
# Tutivén (2018), section 4.3.
duration: 600
wind: {speed: 18.0, turbulence: 0.15}
faults:
  - {kind: high_air_content, blade: 3, start: 300, ramp: 20}
diagnosis: [gradient]
