duration: 8
time_step: 0.025
scoring: {skip: 1}
wind: {speed: 16, turbulence: 0}
control:
  python: {file: parts.py, name: Law, parameters: {kp: 0.007}}
faults:
  - {python: parts.py:Shift, kind: pitch_bias, blade: 2, start: 4}
diagnosis:
  - python: parts.py:Lag
