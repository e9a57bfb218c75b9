description: Super-twisting control on the healthy jacket turbine
# Tutivén (2018), section 6.2.1. For the baseline beside it:
#   windftc compare jacket_healthy --law baseline --law sta
turbine: jacket
duration: 630
wind: {speed: 18.2, turbulence: 0.1, shear: 0.11}  # its logarithmic profile, as a power law
control: {pitch: sta, torque: sta}
