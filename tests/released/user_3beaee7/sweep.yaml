case: own.yaml
seeds: 2
channels: [error]
