description: The three pitch faults on the barge, under the paper's wind and waves
# Tutivén, Vidal, Acho and Rodellar (2018), sections 2 and 4.
turbine: barge
duration: 700
seed: 1
wind: {speed: 18.0, turbulence: 0.15, shear: 0.2}
waves: {height: 3.67, period: 13.37}
control:
  pitch: {kind: gspi, schedule: measured}  # on the barge, with the floating baseline's gains
  torque: constant
sensors:
  pitch: {bound_deg: 0.004}
faults:
  - {kind: high_air_content, blade: 3, start: 100, end: 202, ramp: 1}
  - {kind: pump_wear, blade: 3, start: 302, end: 442, ramp: 20}
  - {kind: hydraulic_leakage, blade: 3, start: 542, end: 682, ramp: 20}
diagnosis: [interval_bank]
