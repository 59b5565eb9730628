# MS with relinking against MS without. Scaled down to minutes.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms:
  - ms
  - {label: no-relinking, algorithm: ms, parameters: {relinking: false}}
time_limit: 0.5
seeds: 1
jobs: 2
output: out/relinking
