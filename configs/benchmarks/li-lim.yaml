# Shipments. The records use the fewest vehicles, which a large cost for each asks for.
algorithms: [annealed-ms, "peer:pyvrp", "peer:vroom"]
time_limit: 30
vehicle_cost: 10000
jobs: 2
output: out/li-lim
instances:
  - $MSVRP_INSTANCES/fleet/li_lim/*.txt
