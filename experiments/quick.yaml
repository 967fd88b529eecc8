# A first look, with no download: 120 new instances in the benchmark's 12 classes.
name: quick
instances:
  - generate: {jobs: 60, tau: [0.3, 0.6, 0.9], r: [0.25, 0.75], eta: [0.25, 0.75], count: 10, seed: 1}
algorithms:
  - solver: atcs
  - {solver: sa-h, budget: {iterations: 200000}}
  - {solver: sa-r, budget: {iterations: 200000}}
  - {solver: auto, budget: {iterations: 2000}}
seeds: 2
