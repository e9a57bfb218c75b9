description: A stuck pitch sensor, a scaled speed sensor and a torque offset on the 5 MW turbine
# The scheme of Blesa et al. (2014), with sensors finer than the benchmark's.
duration: 460
wind: {speed: 18.0, turbulence: 0.15}
actuators: {position_loop: measured}
sensors:
  duplicated: true
  pitch: {noise_deg: 0.05}
  rotor_speed: {noise: 0.005}
  generator_speed: {noise: 0.2}
  generator_torque: {noise: 10}
  power: {noise: 1000}
faults:
  - {kind: sensor_stuck, blade: 1, value_deg: 5, start: 60, end: 140}
  - {kind: sensor_scaled, sensor: generator_speed, number: 2, factor: 0.9, start: 200, end: 280}
  - {kind: converter_offset, offset: 2000, start: 340, end: 420}
diagnosis: [zonotope, likelihood]
tolerance: [virtual_sensors, virtual_actuators]
