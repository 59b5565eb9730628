# Generated orders with time windows, for two kinds of vehicle.
instance: orders.csv
vehicles: vans.csv
speed: 50
time_limit: 3
output: [out/fleet.html, out/fleet.csv]
