# Guided-MS against MS and the control, with the paper's own thresholds, on fewer instances.
# The guided thresholds are near 10,000, 20,000 and 30,000, so this budget holds about three restarts.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms:
  - guided-ms
  - ms
  - {label: control, algorithm: ms, theta_from: guided-ms}
comparisons:
  - [guided-ms, ms]
  - [guided-ms, control]
sample: 12
iterations: 70000
seeds: 3
jobs: 2
output: out/guidance-xml100
