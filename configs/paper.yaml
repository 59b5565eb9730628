# Guided-MS with the paper's settings. For another instance of N customers:
#   python -m msvrp run configs/paper.yaml --instance FILE.vrp --time-limit SECONDS
# The paper allows 60 s on XML100, 2.4 N s on X and 0.3 N s on Belgium, with seeds 0 to 4.
instance: example.vrp
algorithm: guided-ms
time_limit: 60
seed: 0
parameters:
  N_cw: 100     # neighbours in the savings construction
  E_min: 2      # size of a fresh elite pool
  E_max: 3      # most solutions in the pool
  eta_pr: 0.4   # share of a relinking path that is walked
  M: 4000       # restart constant
  guidance: cumulative
output: [out/paper.sol, out/paper.json]
