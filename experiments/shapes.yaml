# Generated instances of every size and shape that the search is held to. auto should be behind on none.
name: shapes
instances:
  - generate: {jobs: [240, 1000], tau: [0.3, 0.6, 0.9], r: [0.25, 0.75], eta: [0.25, 0.75]}
  - generate: {shape: [short, seconds, families, shades, distances], jobs: 200, tau: [0.3, 0.5, 0.7], r: 0.5}
  - generate: {shape: [plain, slight], jobs: [300, 1000], tau: 0.5, r: [0.4, 1]}
  - generate: {shape: plain, jobs: 8000, tau: 0.5, r: 0.6}
algorithms: [atcs, sa-h, auto]
budget: {time: 1s}
