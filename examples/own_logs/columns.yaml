# Each of windftc's channels, with the column that holds it.
Time: Stamp
PitchDem: {column: Setpoint, unit: deg}    # one demand for all three blades
PitchMeas1: {column: Blade A, unit: deg}
PitchMeas2: {column: Blade B, unit: deg}
PitchMeas3: {column: Blade C, unit: deg}
