# python -m msvrp run configs/example.yaml
instance: example.vrp
time_limit: 3
seed: 0
output: [out/example.sol, out/example.json, out/example.png]
