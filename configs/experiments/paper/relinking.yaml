# MS with relinking and without, under the paper's acceptance and under ours. The paper's protocol.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms:
  - {label: paper, algorithm: ms, parameters: {acceptance: paper}}
  - {label: paper-no-relinking, algorithm: ms, parameters: {acceptance: paper, relinking: false}}
  - {label: improving, algorithm: ms}
  - {label: improving-no-relinking, algorithm: ms, parameters: {relinking: false}}
comparisons:
  - [paper, paper-no-relinking]
  - [improving, improving-no-relinking]
  - [improving, paper]
time_limit: 60
seeds: 5
jobs: 2
output: out/relinking
