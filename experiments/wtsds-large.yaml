# The successor benchmark tells apart three budgets of one search.
name: wtsds-large
instances:
  - benchmark: wtsds-large
algorithms:
  - {name: ils-0.1s, solver: ils, budget: {time: 100ms}}
  - {name: ils-1s, solver: ils, budget: {time: 1s}}
  - {name: ils-10s, solver: ils, budget: {time: 10s}}
seeds: 2
