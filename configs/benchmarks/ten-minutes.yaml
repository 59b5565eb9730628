# Whether the default engine goes on improving.
algorithms: [annealed-ms]
time_limit: 600
jobs: 1
output: out/ten-minutes
instances:
  - $MSVRP_INSTANCES/X/X-n783-k*.vrp
