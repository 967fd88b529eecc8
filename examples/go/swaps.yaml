name: swaps
instances:
  - generate: {jobs: 60, tau: [0.3, 0.6, 0.9], r: [0.25, 0.75], eta: [0.25, 0.75], count: 1}
algorithms: [swaps, sa-h]
seeds: 3
budget: {iterations: 100000}
