# Long routes in little time. All but XL-n3287 were tuned on.
algorithms: [annealed-ms]
time_limit: 15
seeds: 4
jobs: 2
output: out/long-panel
instances:
  - $MSVRP_INSTANCES/belgium/Leuven2.vrp
  - $MSVRP_INSTANCES/XL/XL-n1328-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n1654-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n2587-k*.vrp
  - $MSVRP_INSTANCES/XL/XL-n3287-k*.vrp
