description: Super-twisting control on the jacket, with a blade that sticks and frees
# Tutivén (2018), section 6.2.2. For the baseline beside it:
#   windftc compare jacket_stuck_blade --law baseline --law sta
turbine: jacket
duration: 630
wind: {speed: 18.2, turbulence: 0.1, shear: 0.11}  # its logarithmic profile, as a power law
control: {pitch: sta, torque: sta}
faults:  # stuck at 0° until 50 s, and then for 75 s in every 150 s
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 0, end: 50}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 125, end: 200}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 275, end: 350}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 425, end: 500}
  - {kind: stuck_blade, blade: 3, angle_deg: 0, start: 575, end: 650}
