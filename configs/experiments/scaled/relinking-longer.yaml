# MS with relinking against MS without. Longer runs on fewer instances.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms:
  - ms
  - {label: no-relinking, algorithm: ms, parameters: {relinking: false}}
sample: 50
time_limit: 3
seeds: 1
jobs: 2
output: out/relinking-longer
