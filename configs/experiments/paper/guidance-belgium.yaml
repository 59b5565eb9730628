# Guided-MS against MS and the control, on Belgium. The paper's protocol.
instances: $MSVRP_INSTANCES/belgium
algorithms:
  - guided-ms
  - ms
  - {label: control, algorithm: ms, theta_from: guided-ms}
comparisons:
  - [guided-ms, ms]
  - [guided-ms, control]
time_per_customer: 0.3
seeds: 5
jobs: 2
output: out/guidance-belgium
