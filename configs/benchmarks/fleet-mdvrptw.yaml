# A sample of the MDVRPTW instances that were not tuned on.
algorithms: [annealed-ms, "peer:pyvrp"]
time_limit: 30
sample: 4
jobs: 2
output: out/fleet-mdvrptw
instances:
  - $MSVRP_INSTANCES/fleet/MDVRPTW/PR11A.vrp
  - $MSVRP_INSTANCES/fleet/MDVRPTW/PR11B.vrp
  - $MSVRP_INSTANCES/fleet/MDVRPTW/PR12A.vrp
  - $MSVRP_INSTANCES/fleet/MDVRPTW/PR15B.vrp
  - $MSVRP_INSTANCES/fleet/MDVRPTW/PR17A.vrp
  - $MSVRP_INSTANCES/fleet/MDVRPTW/PR18B.vrp
  - $MSVRP_INSTANCES/fleet/MDVRPTW/PR21A.vrp
  - $MSVRP_INSTANCES/fleet/MDVRPTW/PR24A.vrp
