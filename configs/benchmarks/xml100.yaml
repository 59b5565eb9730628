# The default engine beside HGS, against proven optima.
algorithms: [annealed-ms, "peer:hgs"]
sample: 200
time_limit: 1
jobs: 2
output: out/xml100
instances:
  - $MSVRP_XML100/XML100_*_11.vrp
