description: The disturbance compensator isolates and hides three hydraulic faults
# Tutivén (2018), section 5.2.
duration: 700
wind: {speed: 18.0, turbulence: 0.15}
control: {torque: {kind: chattering, preset: published}}
faults:
  - {kind: high_air_content, blade: 3, start: 100, end: 200}
  - {kind: pump_wear, blade: 3, start: 300, end: 400}
  - {kind: hydraulic_leakage, blade: 3, start: 500, end: 600}
diagnosis: [disturbance]
tolerance: [disturbance_compensator]
