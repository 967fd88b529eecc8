name: mine
instances:
  - generate: {jobs: 60, tau: [0.3, 0.6, 0.9], r: [0.25, 0.75], eta: [0.25, 0.75], count: 1}
algorithms:
  - name: mine
    command: [python3, mine.py, "{instance}", "{seed}", "{seconds}"]
    format: json
  - solver: sa-h
seeds: 2
budget: {time: 200ms}
