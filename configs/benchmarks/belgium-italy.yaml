# 3,000 to 100,000 customers on one core.
algorithms: [annealed-ms]
time_limit: 60
jobs: 2
output: out/belgium-italy
instances:
  - $MSVRP_INSTANCES/italy/Trentino-Alto-Adige.vrp
  - $MSVRP_INSTANCES/italy/Valle-D-Aosta.vrp
  - $MSVRP_INSTANCES/belgium/Flanders2.vrp
  - $MSVRP_INSTANCES/belgium/Brussels2.vrp
  - $MSVRP_INSTANCES/belgium/Ghent1.vrp
  - $MSVRP_INSTANCES/belgium/Leuven2.vrp
  - $MSVRP_INSTANCES/belgium/Leuven1.vrp
