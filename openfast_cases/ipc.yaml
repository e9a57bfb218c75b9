description: Individual pitch control on the healthy onshore turbine
# Liu, Patton and Shi, section 4.
turbine: onshore
duration: 1000
wind: {speed: 18.0, turbulence: 0.13, shear: 0.2}
control: {ipc: true}
