name: sweep
instances: [{files: jobs.txt}]
algorithms: [atcs, {solver: sa-h, budget: {iterations: 50}}]
seeds: 11
