# Our HGS beside the original, on the X panel.
algorithms: [hgs, "peer:hgs"]
time_per_customer: 0.1
jobs: 2
output: out/hgs
instances:
  - $MSVRP_INSTANCES/X/X-n957-k*.vrp
  - $MSVRP_INSTANCES/X/X-n783-k*.vrp
  - $MSVRP_INSTANCES/X/X-n670-k*.vrp
  - $MSVRP_INSTANCES/X/X-n561-k*.vrp
  - $MSVRP_INSTANCES/X/X-n459-k*.vrp
  - $MSVRP_INSTANCES/X/X-n376-k*.vrp
  - $MSVRP_INSTANCES/X/X-n303-k*.vrp
  - $MSVRP_INSTANCES/X/X-n256-k*.vrp
  - $MSVRP_INSTANCES/X/X-n200-k*.vrp
  - $MSVRP_INSTANCES/X/X-n157-k*.vrp
