# Solomon's instances, for the least distance.
algorithms: [annealed-ms]
time_limit: 5
jobs: 2
output: out/solomon
instances:
  - $MSVRP_INSTANCES/fleet/solomon/*.txt
