Time: Seconds
PitchDem: {column: Setpoint, unit: deg}
PitchMeas1: {column: A, unit: deg}
PitchMeas2: {column: B, unit: deg}
PitchMeas3: {column: C, unit: deg}
