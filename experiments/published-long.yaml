# The three slowest published figures, with one seed.
name: published-long
instances:
  - benchmark: wtsds
algorithms:
  - {solver: vbss-hc, budget: {iterations: 10000}}
  - {solver: ga, budget: {iterations: 10000}}
  - {solver: sa, budget: {evaluations: 20000000}}
