# Made by: admission import links.csv --demands demands.csv --pairs 2 --paths 2 --classes classes.yaml
# Network: links.csv (CSV), 5 nodes, 7 links
# Pools: one for each direction of a link, in Mbit/s
# Demands: 2 from demands.csv (CSV matrix), 6,200 Mbit/s in all
# Load: 0.273 times what the network can carry; --load changes it
# Paths: the 2 shortest by hops
# Classes: voice (2), vidéo (50)
# Read speeds from text, in Mbit/s (7): "10 Gbps" as 10000, "2.5 Gbps" as 2500, "STM-16" as 2488.32, "1 Gbps" as 1000
# Merged parallel links, adding their capacities (1): Bonn-Erfurt
# Dropped all but the 2 largest of 20 demands, which are 17% of the traffic; --pairs sets how many
version: 1
pools:
  Aachen>Bonn: {capacity: 10000}
  Aachen>Celle: {capacity: 1000}
  Bonn>Aachen: {capacity: 10000}
  Bonn>Celle: {capacity: 10000}
  Bonn>Erfurt: {capacity: 4976}
  Celle>Aachen: {capacity: 1000}
  Celle>Bonn: {capacity: 10000}
  Celle>Dessau: {capacity: 2500}
  Dessau>Celle: {capacity: 2500}
  Dessau>Erfurt: {capacity: 10000}
  Erfurt>Bonn: {capacity: 4976}
  Erfurt>Dessau: {capacity: 10000}
requestTypes:
  Bonn>Celle/voice:
    arrivalRate: 2.08333
    holdingTime: 180
    reward: 0.5
    patterns:
      Bonn>Celle: {uses: {Bonn>Celle: 2}}
      Bonn>Aachen>Celle: {uses: {Bonn>Aachen: 2, Aachen>Celle: 2}}
  Bonn>Celle/vidéo:
    arrivalRate: 0.075
    holdingTime: 600
    reward: 20
    patterns:
      Bonn>Celle: {uses: {Bonn>Celle: 50}}
      Bonn>Aachen>Celle: {uses: {Bonn>Aachen: 50, Aachen>Celle: 50}}
  Dessau>Erfurt/voice:
    arrivalRate: 2.22222
    holdingTime: 180
    reward: 0.5
    patterns:
      Dessau>Erfurt: {uses: {Dessau>Erfurt: 2}}
      Dessau>Celle>Bonn>Erfurt: {uses: {Dessau>Celle: 2, Celle>Bonn: 2, Bonn>Erfurt: 2}}
  Dessau>Erfurt/vidéo:
    arrivalRate: 0.08
    holdingTime: 600
    reward: 20
    patterns:
      Dessau>Erfurt: {uses: {Dessau>Erfurt: 50}}
      Dessau>Celle>Bonn>Erfurt: {uses: {Dessau>Celle: 50, Celle>Bonn: 50, Bonn>Erfurt: 50}}
