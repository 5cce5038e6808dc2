# A model of version 2, written by hand. It has every key that the version added.
version: 2
unit: Mbit/s
nodes:
  oslo: {latitude: 59.9, longitude: 10.7, attributes: {dpid: "1"}}
  tromsø: {latitude: 69.6, longitude: 18.9}
pools:
  oslo>bergen: {from: oslo, to: bergen, capacity: 10G, latency: 4ms, link: north-1, riskGroups: [duct-4, ferry], attributes: {port: "2"}}
  bergen>oslo: {from: bergen, to: oslo, capacity: 10G, latency: 4ms, link: north-1, riskGroups: [duct-4], attributes: {port: "7"}}
  coast: {from: bergen, to: tromsø, capacity: 2.5 Gbps, twoWay: true, latency: 0.25ms, cost: 0.125}
  inland: {from: oslo, to: tromsø, capacity: 1000, latency: 9ms}
  transcoders: {capacity: 4}
requestTypes:
  video:
    arrivalRate: 0.1
    holdingTime: 30s
    reward: 900
    patterns:
      west: {uses: {oslo>bergen: 20M, transcoders: 1}}
classes:
  gold: {value: 4, share: 0.3, holdingTime: 60s, sizes: {50: 0.4, 0.2G: 0.6}}
  bulk: {value: 1, share: 0.7, holdingTime: 5m, sizes: {500: 1}, alwaysAdmit: true}
demands:
  - {from: oslo, to: bergen, traffic: 2156.9}
  - {from: tromsø, to: oslo, traffic: 1.5G, class: gold}
