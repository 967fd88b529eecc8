# The published algorithms at the budgets for which there are published figures.
name: published
instances:
  - benchmark: wtsds
algorithms:
  - solver: atcs
  - solver: lee
  - {solver: lds, params: {discrepancies: [1, 2]}}
  - {solver: vbss, budget: {iterations: [100, 1000]}}
  - {solver: hbss, budget: {iterations: 100}}
  - {solver: vbss-hc, budget: {iterations: [100, 1000]}}
  - {solver: sa-h, budget: {iterations: [100000, 1000000]}}
  - {solver: sa-r, budget: {iterations: [100000, 1000000]}}
  - {solver: ga, budget: {iterations: [100, 1000]}}
seeds: 10
