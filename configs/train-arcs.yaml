# Makes models/arcs.json.gz, with its card and plot.
model: arcs
instances: $MSVRP_INSTANCES/XML100.tar.xz
also_test: $MSVRP_INSTANCES/X
credit: >-
  The XML100 instances and their proven optimal solutions are by Queiroga, Sadykov, Uchoa and Vidal
  (2022). X is by Uchoa, Pecin, Pessoa, Poggi, Vidal and Subramanian (2017), with its best-known
  solutions as references. Both are from CVRPLIB.
sample: 2000
trees: 200
jobs: 2
output: ../models
