# Guided-MS against MS and the control, and its three forms. Scaled down to minutes.
# Both thresholds are divided by 10.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms:
  - {algorithm: guided-ms, parameters: {M: 400}}
  - {algorithm: ms, parameters: {theta: 300}}
  - {label: control, algorithm: ms, theta_from: guided-ms}
  - {label: running, algorithm: guided-ms, parameters: {M: 400, guidance: running}}
  - {label: latest, algorithm: guided-ms, parameters: {M: 400, guidance: latest}}
comparisons:
  - [guided-ms, ms]
  - [guided-ms, control]
  - [running, guided-ms]
  - [latest, guided-ms]
iterations: 5000
seeds: 1
jobs: 2
output: out/guidance-xml100
