# XL instances with 4 to 150 customers a route.
algorithms: [annealed-ms, "peer:ails"]
time_limit: 60
jobs: 2
output: out/xl
instances:
  - $MSVRP_INSTANCES/XL/XL-n1654-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n4535-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n3640-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n3054-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n2587-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n1748-k*.vrp
