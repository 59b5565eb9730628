# Two workers, to set beside one-worker.yaml, which has twice the time.
algorithms:
  - {label: two-workers, algorithm: annealed-ms, workers: 2}
time_limit: 10
seeds: 2
jobs: 1
output: out/two-workers
instances:
  - $MSVRP_INSTANCES/belgium/Ghent1.vrp
  - $MSVRP_INSTANCES/X/X-n401-k*.vrp
