instances:
  - generate: {jobs: 30, tau: [0.6, 0.9], r: 0.25, eta: 0.75, count: 2}
algorithms: [edd, atcs, raman]
