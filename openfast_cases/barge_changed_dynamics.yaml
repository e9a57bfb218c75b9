description: Super-twisting control on the barge, with three changes of a blade's dynamics
# Tutivén (2018), section 8.3.2. For the laws beside it, add to 'windftc compare barge_changed_dynamics':
#   --law baseline --law sta --law mpc
turbine: barge
duration: 1300
wind: {speed: 18.0, turbulence: 0.15}
waves: {height: 3.673, period: 13.376}
control: {pitch: sta, torque: sta}
faults:
  - {kind: high_air_content, blade: 3, start: 400, end: 602, ramp: 1}
  - {kind: pump_wear, blade: 3, start: 702, end: 942, ramp: 20}
  - {kind: hydraulic_leakage, blade: 3, start: 1042, end: 1282, ramp: 20}
