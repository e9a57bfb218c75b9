# A case in which every kind of state changes.
seed: 7
actuators: {position_loop: measured}
control: {pitch: {schedule: measured}}
sensors:
  pitch: {bound_deg: 0.004}
  generator_speed: {noise: 0.2}
  rotor_speed: {noise: 0.01}
  generator_torque: {bound: 10}
faults:
  - {kind: hydraulic_leakage, blade: 3, start: 0.5, ramp: 1}
  - {kind: stuck_blade, blade: 1, start: 2, end: 6, ramp: 0.5}
  - {kind: sensor_stuck, sensor: rotor_speed, start: 1}
  - {kind: sensor_drift, sensor: generator_speed, rate: 0.01, start: 1}
  - {kind: slow_converter, start: 3}
diagnosis: [interval_bank]
