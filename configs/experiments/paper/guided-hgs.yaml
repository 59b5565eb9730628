# Guided HGS against HGS, on X. The paper's protocol.
instances: $MSVRP_INSTANCES/X
only: ../x-above-350.txt
algorithms: [guided-hgs, hgs]
time_per_customer: 2.4
seeds: 5
jobs: 2
output: out/guided-hgs
