description: NREL's baseline controller with ideal actuators, no noise and no fault
turbine: onshore
duration: 630
wind: {speed: 18.0, turbulence: 0.13, shear: 0.2}
actuators: ideal
