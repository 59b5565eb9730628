# MS against MNS-TS. The paper's protocol.
instances: $MSVRP_XML100
only: ../xml100.txt
algorithms: [ms, mns-ts]
time_limit: 60
seeds: 5
jobs: 2
output: out/mns-ts
