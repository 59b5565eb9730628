# Guided HGS against HGS, on X. Scaled down to minutes.
# N_IT is divided by 100, on instances small enough to converge.
instances: $MSVRP_INSTANCES/X/X-n1??-*.vrp
algorithms:
  - {algorithm: guided-hgs, parameters: {N_IT: 200}}
  - {algorithm: hgs, parameters: {N_IT: 200}}
iterations: 4000
seeds: 1
jobs: 2
output: out/guided-hgs
