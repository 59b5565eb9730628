# The default engine at the paper's budget.
algorithms: [annealed-ms]
time_per_customer: 2.4
jobs: 2
output: out/x-long
instances:
  - $MSVRP_INSTANCES/X/X-n256-k*.vrp
  - $MSVRP_INSTANCES/X/X-n200-k*.vrp
  - $MSVRP_INSTANCES/X/X-n157-k*.vrp
