# MS against MNS-TS. Scaled down to minutes.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms: [ms, mns-ts]
time_limit: 0.5
seeds: 1
jobs: 2
output: out/mns-ts
