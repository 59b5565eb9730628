# The part of the fleet panel, which was tuned on, whose distances are cut to tenths.
algorithms: [annealed-ms, "peer:pyvrp"]
time_limit: 30
rounding: dimacs
jobs: 2
output: out/fleet-panel-tenths
instances:
  - $MSVRP_INSTANCES/fleet/VRPTW/C1_10_4.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/C2_10_2.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/R1_10_6.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/R2_10_3.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/RC1_10_8.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/RC2_10_1.vrp
  - $MSVRP_INSTANCES/fleet/PCVRPTW/RC1_10_2.vrp
