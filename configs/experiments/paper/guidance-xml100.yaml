# Guided-MS against MS and the control, and its three forms. The paper's protocol.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms:
  - guided-ms
  - ms
  - {label: control, algorithm: ms, theta_from: guided-ms}
  - {label: running, algorithm: guided-ms, parameters: {guidance: running}}
  - {label: latest, algorithm: guided-ms, parameters: {guidance: latest}}
comparisons:
  - [guided-ms, ms]
  - [guided-ms, control]
  - [running, guided-ms]
  - [latest, guided-ms]
time_limit: 60
seeds: 5
jobs: 2
output: out/guidance-xml100
