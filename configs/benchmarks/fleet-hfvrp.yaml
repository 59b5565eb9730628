# A sample of the HFVRP instances that were not tuned on.
algorithms: [annealed-ms, "peer:pyvrp"]
time_limit: 30
sample: 8
jobs: 2
output: out/fleet-hfvrp
instances:
  - $MSVRP_INSTANCES/fleet/HFVRP/X101-FSMFD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X110-HD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X115-HVRP.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X120-FSMF.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X134-FSMD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X148-HVRP.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X157-HD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X167-FSMF.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X181-HD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X209-FSMFD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X214-HVRP.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X237-FSMF.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X251-FSMD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X261-HD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X303-FSMFD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X513-HVRP.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X561-FSMD.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X670-FSMF.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X801-HVRP.vrp
  - $MSVRP_INSTANCES/fleet/HFVRP/X957-HD.vrp
