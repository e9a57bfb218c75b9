description: A short regression case, in which production and IPC run while the nacelle turns into the wind
duration: 40
time_step: 0.025
seed: 24
wind: {speed: 15, turbulence: 0.12, generator: builtin, direction_deg: 30}
control: {production: true, ipc: true}
supervisor: {yaw_rate_deg_s: 2}
