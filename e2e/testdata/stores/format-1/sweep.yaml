name: sweep
instances:
  - generate: {jobs: 12, tau: [0.3, 0.9], r: 0.25, eta: 0.75, count: 2, seed: 1}
algorithms:
  - solver: atcs
  - {solver: vbss, params: {bias: 3}, budget: {iterations: 20}}
  - {name: proof, solver: exact, budget: {time: 10s}}
  - {name: broken, command: ["false"], deterministic: true}
seeds: [1, 7]
