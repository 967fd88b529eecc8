# OR-Library's 375 instances without setups. A run ends on reaching the listed value.
name: orlib
instances:
  - benchmark: wt40
  - benchmark: wt50
  - benchmark: wt100
algorithms: [dynasearch, ils]
seeds: 3
budget: {time: 1s}
stop_at_optimum: true
