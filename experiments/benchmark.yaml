# The 120 published instances: the best classical methods beside wtgrid's own.
name: benchmark
instances:
  - benchmark: wtsds
algorithms:
  - solver: atcs
  - {solver: sa-h, budget: {iterations: 1000000}}
  - {solver: sa-r, budget: {iterations: 1000000}}
  - {solver: ils, budget: {time: 1s}}
  - {solver: auto, budget: {time: 10s}}
seeds: 3
