# The default engine beside its peers, on X instances that it was not tuned on.
algorithms: [annealed-ms, "peer:hgs", "peer:pyvrp", "peer:ails"]
time_per_customer: 0.1
seeds: 2
jobs: 2
output: out/x
instances:
  - $MSVRP_INSTANCES/X/X-n819-k*.vrp
  - $MSVRP_INSTANCES/X/X-n716-k*.vrp
  - $MSVRP_INSTANCES/X/X-n599-k*.vrp
  - $MSVRP_INSTANCES/X/X-n502-k*.vrp
  - $MSVRP_INSTANCES/X/X-n420-k*.vrp
  - $MSVRP_INSTANCES/X/X-n367-k*.vrp
  - $MSVRP_INSTANCES/X/X-n317-k*.vrp
  - $MSVRP_INSTANCES/X/X-n261-k*.vrp
  - $MSVRP_INSTANCES/X/X-n214-k*.vrp
  - $MSVRP_INSTANCES/X/X-n176-k*.vrp
  - $MSVRP_INSTANCES/X/X-n148-k*.vrp
  - $MSVRP_INSTANCES/X/X-n120-k*.vrp
