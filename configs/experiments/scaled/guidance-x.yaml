# Guided-MS against MS and the control, on X. Scaled down to minutes.
# Both thresholds are divided by 20.
instances: $MSVRP_INSTANCES/X
algorithms:
  - {algorithm: guided-ms, parameters: {M: 200}}
  - {algorithm: ms, parameters: {theta: 150}}
  - {label: control, algorithm: ms, theta_from: guided-ms}
comparisons:
  - [guided-ms, ms]
  - [guided-ms, control]
sample: 24
iterations: 4000
seeds: 1
jobs: 2
output: out/guidance-x
