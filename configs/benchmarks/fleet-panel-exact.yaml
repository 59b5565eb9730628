# The part of the fleet panel, which was tuned on, whose distances are exact.
algorithms: [annealed-ms, "peer:pyvrp"]
time_limit: 30
jobs: 2
output: out/fleet-panel-exact
instances:
  - $MSVRP_INSTANCES/fleet/MDVRPTW/PR13A.vrp
  - $MSVRP_INSTANCES/fleet/MDVRPTW/PR22B.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X351-HVRP.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X401-FSMFD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X469-HD.vrp
