description: All that replay is told of the turbine
sensors: {pitch: {noise_deg: 0.02}}
diagnosis:
  - {kind: likelihood, learn: 240, watch: pitch}    # the first four minutes are healthy
