description: Super-twisting control on the barge, with a blade that sticks and frees
# Tutivén (2018), section 8.3.3. For the laws beside it, add to 'windftc compare barge_stuck_blade':
#   --law baseline --law sta --law mpc
turbine: barge
duration: 1300
wind: {speed: 18.0, turbulence: 0.15}
waves: {height: 3.673, period: 13.376}
control: {pitch: sta, torque: sta}
faults:  # stuck at 0° until 50 s, and then for 75 s in every 150 s
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 0, end: 50}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 125, end: 200}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 275, end: 350}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 425, end: 500}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 575, end: 650}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 725, end: 800}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 875, end: 950}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 1025, end: 1100}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 1175, end: 1250}
