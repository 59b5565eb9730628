# The Belgium instances that AILS-II can start on within a minute.
algorithms: [annealed-ms, "peer:ails"]
time_limit: 60
jobs: 2
output: out/belgium-ails
instances:
  - $MSVRP_INSTANCES/belgium/Ghent1.vrp
  - $MSVRP_INSTANCES/belgium/Leuven2.vrp
  - $MSVRP_INSTANCES/belgium/Leuven1.vrp
