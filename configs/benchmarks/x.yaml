# Every third instance of the half of X that the engine was not tuned on.
algorithms: [annealed-ms, "peer:ails"]
time_per_customer: 0.1
seeds: 2
jobs: 2
output: out/x
instances:
  - $MSVRP_INSTANCES/X/X-n936-k*.vrp
  - $MSVRP_INSTANCES/X/X-n716-k*.vrp
  - $MSVRP_INSTANCES/X/X-n573-k*.vrp
  - $MSVRP_INSTANCES/X/X-n439-k*.vrp
  - $MSVRP_INSTANCES/X/X-n336-k*.vrp
  - $MSVRP_INSTANCES/X/X-n280-k*.vrp
  - $MSVRP_INSTANCES/X/X-n223-k*.vrp
  - $MSVRP_INSTANCES/X/X-n176-k*.vrp
  - $MSVRP_INSTANCES/X/X-n120-k*.vrp
