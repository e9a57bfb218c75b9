description: Super-twisting control on the healthy barge
# Tutivén (2018), section 8.3.1. For the laws beside it, add to 'windftc compare barge_healthy':
#   --law baseline --law sta --law mpc
turbine: barge
duration: 1300
wind: {speed: 18.0, turbulence: 0.15}
waves: {height: 3.673, period: 13.376}
control: {pitch: sta, torque: sta}
