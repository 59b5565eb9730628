# Guided HGS against HGS, on Belgium. The paper's protocol.
instances: $MSVRP_INSTANCES/belgium
algorithms: [guided-hgs, hgs]
time_per_customer: 2.4
seeds: 5
jobs: 2
output: out/guided-hgs-belgium
