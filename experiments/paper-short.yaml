# The algorithms of "paper" with smaller budgets and three seeds, for a few minutes on two cores.
name: paper-short
instances:
  - benchmark: wtsds
algorithms:
  - {name: LDS, solver: lds, params: {discrepancies: 1}}
  - {name: VBSS, solver: vbss, budget: {iterations: 1000}}
  - {name: VBSS-HC, solver: vbss-hc, budget: {iterations: 1000}}
  - {name: SA, solver: sa, budget: {evaluations: 1000000}}
  - {name: GA, solver: ga, budget: {iterations: 1000}}
  - {name: SA-H, solver: sa-h, budget: {iterations: 1000000}}
  - {name: SA-R, solver: sa-r, budget: {iterations: 1000000}}
seeds: 3
