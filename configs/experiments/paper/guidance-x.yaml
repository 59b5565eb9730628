# Guided-MS against MS and the control, on X. The paper's protocol.
instances: $MSVRP_INSTANCES/X
algorithms:
  - guided-ms
  - ms
  - {label: control, algorithm: ms, theta_from: guided-ms}
comparisons:
  - [guided-ms, ms]
  - [guided-ms, control]
time_per_customer: 2.4
seeds: 5
jobs: 2
output: out/guidance-x
