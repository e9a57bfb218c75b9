description: Individual pitch against collective pitch, on a few load cases
case: baseline
set: {actuators: modelled}
controllers:                  # the first is the reference
  collective:
  individual: {control.ipc: true}
dlcs: [1.2, 2.3]              # production, and a grid loss in a gust
seeds: 1
wind: {bin_width: 5.5}        # four wind speeds, where the whole set has eleven
