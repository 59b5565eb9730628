# A sample of the PCVRPTW instances that were not tuned on.
algorithms: [annealed-ms, "peer:pyvrp"]
time_limit: 30
rounding: dimacs
sample: 3
jobs: 2
output: out/fleet-pcvrptw
instances:
  - $MSVRP_INSTANCES/fleet/PCVRPTW/C1_10_1.vrp
  - $MSVRP_INSTANCES/fleet/PCVRPTW/C2_10_4.vrp
  - $MSVRP_INSTANCES/fleet/PCVRPTW/R1_10_5.vrp
  - $MSVRP_INSTANCES/fleet/PCVRPTW/R2_10_2.vrp
  - $MSVRP_INSTANCES/fleet/PCVRPTW/RC2_10_8.vrp
