# Guided-MS on the paper's 250 XML100 instances.
algorithms: [guided-ms]
time_limit: 3
jobs: 2
output: out/guided-ms-xml100
instances: $MSVRP_XML100
only: ../experiments/xml100.txt
