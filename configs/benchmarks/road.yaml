# Asymmetric road distances. There is no reference: compare the costs.
algorithms: [annealed-ms, "peer:pyvrp"]
time_limit: 30
seeds: 1
jobs: 2
output: out/road
instances:
  - $MSVRP_INSTANCES/road/belgium-road-km-n500-k20.vrp
