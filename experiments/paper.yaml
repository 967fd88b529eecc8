# The seven algorithms of Tables 1-6 of Cicirello (2009), with ten seeds.
# "wtgrid export paper --table best" gives those tables anew.
# Each has the largest budget for which a figure is published. This is about two hours of CPU time.
name: paper
instances:
  - benchmark: wtsds
algorithms:
  - {name: LDS, solver: lds, params: {discrepancies: 2}}
  - {name: VBSS, solver: vbss, budget: {iterations: 1000}}
  - {name: VBSS-HC, solver: vbss-hc, budget: {iterations: 10000}}
  - {name: SA, solver: sa, budget: {evaluations: 20000000}}
  - {name: GA, solver: ga, budget: {iterations: 10000}}
  - {name: SA-H, solver: sa-h, budget: {iterations: 1000000}}
  - {name: SA-R, solver: sa-r, budget: {iterations: 1000000}}
seeds: 10
