# Proves the optima of the 120 published instances.
name: proofs
instances:
  - benchmark: wtsds
algorithms:
  - {solver: exact, budget: {time: 60s}}
seeds: 3
