description: The published saturation avoidance, to be run for several widths of its band
# Tutivén (2018), section 7.2.2, tables 7.2 and 7.3. Run it with:
#   windftc compare hysteresis_sweep --vary control.hysteresis.narrowing=1,2,4,6,8,10
turbine: onshore
duration: 630
wind: {speed: 18.2, turbulence: 0.1, shear: 0.11}  # its logarithmic profile, as a power law
ratings: {power: 4.9e+6, efficiency: 0.98}  # the thesis holds 5 MW at the shaft
control:
  pitch: {kind: gspi, schedule: measured}
  hysteresis: {preset: published}
