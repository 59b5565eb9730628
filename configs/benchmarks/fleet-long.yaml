# Four of the fleet panel, with ten times the time.
algorithms: [annealed-ms]
time_limit: 300
rounding: dimacs
jobs: 2
output: out/fleet-long
instances:
  - $MSVRP_INSTANCES/fleet/VRPTW/C1_10_4.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/R1_10_6.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/R2_10_3.vrp
  - $MSVRP_INSTANCES/fleet/VRPTW/RC1_10_8.vrp
