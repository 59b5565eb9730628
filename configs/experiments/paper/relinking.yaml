# MS with relinking against MS without. The paper's protocol.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms:
  - ms
  - {label: no-relinking, algorithm: ms, parameters: {relinking: false}}
time_limit: 60
seeds: 5
jobs: 2
output: out/relinking
