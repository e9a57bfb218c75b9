description: The recommended stack on realistic hardware. A generator speed sensor fails, and then blade 2 leaks.
turbine: onshore
duration: 600
wind: {speed: 18.0, turbulence: B}
control: {production: true, ipc: true}
supervisor: true
actuators: hydraulic
sensors:
  duplicated: true
  pitch: {noise_deg: 0.02, correlation_time: 0.05, resolution_deg: 0.01, zero_error_deg: 0.1}
  rotor_speed: {noise: 0.005}
  generator_speed: {noise: 0.05}
  generator_torque: {noise: 100}
  power: {noise: 5000}
  wind: {noise: 0.5}
  root_moment: {noise: 50000}
  azimuth: {noise_deg: 0.1}
  acceleration: {noise: 0.01}
faults:
  - {kind: sensor_stuck, sensor: generator_speed, value: 0, start: 260}
  - {kind: hydraulic_leakage, blade: 2, start: 350, ramp: 30}
diagnosis: [{kind: likelihood, learn: 200}, rotor]
tolerance: [virtual_sensors, virtual_actuators, rebalance]
