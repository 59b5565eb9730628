# Reloads and release times.
algorithms: [annealed-ms, "peer:pyvrp"]
time_limit: 10
rounding: dimacs
jobs: 2
output: out/reloads
instances:
  - $MSVRP_INSTANCES/fleet/MTVRPTWR/*.vrp
