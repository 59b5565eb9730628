# Guided-MS against MS and the control, on Belgium. Scaled down to minutes.
# Both thresholds are divided by 200.
instances: $MSVRP_INSTANCES/belgium
algorithms:
  - {algorithm: guided-ms, parameters: {M: 20}}
  - {algorithm: ms, parameters: {theta: 15}}
  - {label: control, algorithm: ms, theta_from: guided-ms}
comparisons:
  - [guided-ms, ms]
  - [guided-ms, control]
time_limit: 15
seeds: 1
jobs: 2
output: out/guidance-belgium
