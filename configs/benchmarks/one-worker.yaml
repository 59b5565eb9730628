# One worker, to set beside two-workers.yaml, which has half the time.
algorithms: [annealed-ms]
time_limit: 20
seeds: 3
jobs: 2
output: out/one-worker
instances:
  - $MSVRP_INSTANCES/belgium/Ghent1.vrp
  - $MSVRP_INSTANCES/X/X-n401-k*.vrp
