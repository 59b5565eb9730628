# guidance-xml100.yaml under the listing's own acceptance, which leaves more of a gap to close.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms:
  - {algorithm: guided-ms, parameters: {acceptance: paper}}
  - {algorithm: ms, parameters: {acceptance: paper}}
  - {label: control, algorithm: ms, theta_from: guided-ms, parameters: {acceptance: paper}}
comparisons:
  - [guided-ms, ms]
  - [guided-ms, control]
sample: 12
iterations: 70000
seeds: 3
jobs: 2
output: out/guidance-as-written
