# A sample of the VRPTW instances that were not tuned on.
algorithms: [annealed-ms, "peer:pyvrp"]
time_limit: 30
rounding: dimacs
sample: 8
jobs: 2
output: out/fleet-vrptw
instances:
  - $MSVRP_INSTANCES/fleet/VRPTW/C1_10_1.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/C1_10_10.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/C1_10_2.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/C2_10_1.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/C2_10_10.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/C2_10_4.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/R1_10_1.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/R1_10_10.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/R1_10_2.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/R2_10_1.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/R2_10_10.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/R2_10_2.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/RC1_10_1.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/RC1_10_10.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/RC1_10_3.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/RC2_10_10.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/RC2_10_3.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/RC2_10_5.vrp
