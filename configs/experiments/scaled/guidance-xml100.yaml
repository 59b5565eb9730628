# Guided-MS against MS and the control, and its three forms. Scaled down to minutes.
# Both thresholds are divided by 20.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms:
  - {algorithm: guided-ms, parameters: {M: 200}}
  - {algorithm: ms, parameters: {theta: 150}}
  - {label: control, algorithm: ms, theta_from: guided-ms}
  - {label: running, algorithm: guided-ms, parameters: {M: 200, guidance: running}}
  - {label: latest, algorithm: guided-ms, parameters: {M: 200, guidance: latest}}
comparisons:
  - [guided-ms, ms]
  - [guided-ms, control]
  - [running, guided-ms]
  - [latest, guided-ms]
sample: 100
iterations: 2000
seeds: 1
jobs: 2
output: out/guidance-xml100
