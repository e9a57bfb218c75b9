description: Super-twisting control on the jacket, with a hydraulic leak
# Tutivén (2018), section 6.2.3. For the baseline beside it:
#   windftc compare jacket_leakage --law baseline --law sta
turbine: jacket
duration: 630
wind: {speed: 18.2, turbulence: 0.1, shear: 0.11}  # its logarithmic profile, as a power law
control: {pitch: sta, torque: sta}
faults:
  - {kind: hydraulic_leakage, blade: 3}
