# Matrices, asymmetry and fleet limits.
algorithms: [annealed-ms]
time_per_customer: 0.1
jobs: 2
output: out/classic
instances:
  - $MSVRP_INSTANCES/classic
  - $MSVRP_INSTANCES/asymmetric
