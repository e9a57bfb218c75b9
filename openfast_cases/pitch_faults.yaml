description: Blade 3 suffers high air content, pump wear and hydraulic leakage in turn
# The schedule, wind and noise of Tutivén, Vidal, Acho and Rodellar (2018), section 4, on land.
turbine: onshore
duration: 700
seed: 1
wind: {speed: 18.0, turbulence: 0.15, shear: 0.2}
control:
  pitch: {kind: gspi, schedule: measured}
  torque: baseline
sensors:
  pitch: {bound_deg: 0.004}
faults:
  - {kind: high_air_content, blade: 3, start: 100, end: 202, ramp: 1}
  - {kind: pump_wear, blade: 3, start: 302, end: 442, ramp: 20}
  - {kind: hydraulic_leakage, blade: 3, start: 542, end: 682, ramp: 20}
diagnosis: [interval_bank]
