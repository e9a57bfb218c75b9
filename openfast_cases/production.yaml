description: The production controller around rated wind, with noisy sensors and no fault
turbine: onshore
duration: 630
wind: {speed: 13.0, turbulence: B}
control: production
sensors:
  pitch: {noise_deg: 0.02}
  generator_speed: {noise: 0.05}
