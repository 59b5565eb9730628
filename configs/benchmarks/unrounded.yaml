# Exact distances, duration limits and service times.
algorithms: [annealed-ms]
rounding: none
time_per_customer: 0.1
jobs: 2
output: out/unrounded
instances:
  - $MSVRP_INSTANCES/unrounded
