# Untuned XL instances of up to 3,000 customers, with up to 20 stops a route.
algorithms: [annealed-ms, "peer:ails"]
time_limit: 60
jobs: 2
output: out/xl-short-routes
instances:
  - $MSVRP_INSTANCES/XL/XL-n1188-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n1374-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n1701-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n2121-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n2447-k*.vrp
