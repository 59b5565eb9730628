# The instances of x.yaml, in a tenth of the time and beside all peers.
algorithms: [annealed-ms, "peer:hgs", "peer:pyvrp", "peer:ails"]
time_per_customer: 0.01
jobs: 2
output: out/x-short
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
