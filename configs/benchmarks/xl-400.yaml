# Three instances of xl-short-routes.yaml, to show whether time keeps paying.
algorithms: [annealed-ms, "peer:ails"]
time_limit: 400
jobs: 2
output: out/xl-400
instances:
  - $MSVRP_INSTANCES/XL/XL-n1374-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n2121-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n2447-k*.vrp
