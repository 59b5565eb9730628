# Untuned XL instances with 50 or more stops a route.
algorithms: [annealed-ms, "peer:ails"]
time_limit: 60
jobs: 2
output: out/xl-long-routes
instances:
  - $MSVRP_INSTANCES/XL/XL-n2307-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n2634-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n2961-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n4436-k*.vrp
