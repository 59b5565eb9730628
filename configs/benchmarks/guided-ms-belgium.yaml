# Guided-MS on 3,000 to 30,000 customers.
algorithms: [guided-ms]
time_limit: 60
jobs: 2
output: out/guided-ms-belgium
instances:
  - $MSVRP_INSTANCES/belgium/Leuven1.vrp
  - $MSVRP_INSTANCES/belgium/Ghent1.vrp
  - $MSVRP_INSTANCES/belgium/Flanders2.vrp
