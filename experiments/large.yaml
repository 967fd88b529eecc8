# One new instance of 600 jobs in each of the 12 classes.
name: large
instances:
  - generate: {jobs: 600, tau: [0.3, 0.6, 0.9], r: [0.25, 0.75], eta: [0.25, 0.75], count: 1, seed: 1}
algorithms: [sa-h, auto]
budget: {time: 10s}
