# A wtgrid experiment: every algorithm runs on every instance with every seed.
# Edit it freely: running it again runs only the tasks that are new.

# name: sweep    # names the store, sweep.db; the default is this file's name

instances:
  # New instances in the benchmark's 12 classes; each of jobs, tau, r and eta takes a list.
  - generate: {jobs: 60, tau: [0.3, 0.6, 0.9], r: [0.25, 0.75], eta: [0.25, 0.75], count: 2, seed: 1}
  # The 120 published instances, downloaded on first use; narrow them with ids, tau, r or eta.
  # - {benchmark: wtsds, ids: 41-120}
  # Their successor, of 120 to 960 jobs, with best known values and bounds; it needs no download.
  # - {benchmark: wtsds-large, jobs: [120, 240]}
  # Your own files, relative to this one: the benchmark's format, OR-Library's, JSON, CSV or XLSX.
  # - files: my/*.instance

algorithms:      # wtgrid solvers lists the solvers and their parameters
  - solver: atcs # deterministic: runs once, whatever the seeds
  - {name: SA-H, solver: sa-h, budget: {iterations: 200000}}
  - {solver: vbss, params: {bias: [3, 5]}, budget: {iterations: 100}} # a list is one more axis
  - solver: ils
  # Your own program, which prints a sequence on a line whenever it improves.
  # - {name: mine, command: [./mine, "{instance}", "{seed}", "{seconds}"]}

seeds: 3                # 1 to 3, or a list
budget: {time: 50ms}    # CPU time, iterations or evaluations, for algorithms without their own
stop_at_optimum: false  # true: a run ends on reaching the benchmark's optimum or best known value
