# Two workers beside one. one-worker.yaml gives that one twice the time.
algorithms:
  - {label: two-workers, algorithm: annealed-ms, workers: 2}
  - {label: one-worker, algorithm: annealed-ms}
time_limit: 10
seeds: 3
jobs: 1
output: out/two-workers
instances:
  - $MSVRP_INSTANCES/belgium/Ghent1.vrp
  - $MSVRP_INSTANCES/X/X-n401-k*.vrp
