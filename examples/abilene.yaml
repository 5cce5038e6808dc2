# The Abilene backbone, for requests by their ends: 11 cities and 14 links of 10 Gbit/s, with one pool for each direction.
# Topology: Internet Topology Zoo (Knight, Nguyen, Falkner, Bowden, Roughan), CC BY 4.0.
# The rest is ours: the ports, latencies for great circles of fibre, and 70 Gbit/s of traffic from a gravity model.
version: 2
unit: Mbit/s
nodes:
  atl: {latitude: 33.75, longitude: -84.39, attributes: {city: Atlanta}}
  chi: {latitude: 41.85, longitude: -87.65, attributes: {city: Chicago}}
  den: {latitude: 39.74, longitude: -104.98, attributes: {city: Denver}}
  hou: {latitude: 29.76, longitude: -95.36, attributes: {city: Houston}}
  ind: {latitude: 39.77, longitude: -86.16, attributes: {city: Indianapolis}}
  kan: {latitude: 39.11, longitude: -94.63, attributes: {city: Kansas City}}
  lax: {latitude: 34.05, longitude: -118.24, attributes: {city: Los Angeles}}
  nyc: {latitude: 40.71, longitude: -74.01, attributes: {city: New York}}
  sea: {latitude: 47.61, longitude: -122.33, attributes: {city: Seattle}}
  snv: {latitude: 37.37, longitude: -122.04, attributes: {city: Sunnyvale}}
  was: {latitude: 38.90, longitude: -77.04, attributes: {city: Washington}}
pools:
  atl>hou: {from: atl, to: hou, capacity: 10G, latency: 5.6ms, attributes: {port: "1"}}
  atl>ind: {from: atl, to: ind, capacity: 10G, latency: 3.4ms, attributes: {port: "2"}}
  atl>was: {from: atl, to: was, capacity: 10G, latency: 4.4ms, attributes: {port: "3"}}
  chi>ind: {from: chi, to: ind, capacity: 10G, latency: 1.3ms, attributes: {port: "1"}}
  chi>nyc: {from: chi, to: nyc, capacity: 10G, latency: 5.7ms, attributes: {port: "2"}}
  den>kan: {from: den, to: kan, capacity: 10G, latency: 4.5ms, attributes: {port: "1"}}
  den>sea: {from: den, to: sea, capacity: 10G, latency: 8.2ms, attributes: {port: "2"}}
  den>snv: {from: den, to: snv, capacity: 10G, latency: 7.5ms, attributes: {port: "3"}}
  hou>atl: {from: hou, to: atl, capacity: 10G, latency: 5.6ms, attributes: {port: "1"}}
  hou>kan: {from: hou, to: kan, capacity: 10G, latency: 5.2ms, attributes: {port: "2"}}
  hou>lax: {from: hou, to: lax, capacity: 10G, latency: 11.0ms, attributes: {port: "3"}}
  ind>atl: {from: ind, to: atl, capacity: 10G, latency: 3.4ms, attributes: {port: "1"}}
  ind>chi: {from: ind, to: chi, capacity: 10G, latency: 1.3ms, attributes: {port: "2"}}
  ind>kan: {from: ind, to: kan, capacity: 10G, latency: 3.7ms, attributes: {port: "3"}}
  kan>den: {from: kan, to: den, capacity: 10G, latency: 4.5ms, attributes: {port: "1"}}
  kan>hou: {from: kan, to: hou, capacity: 10G, latency: 5.2ms, attributes: {port: "2"}}
  kan>ind: {from: kan, to: ind, capacity: 10G, latency: 3.7ms, attributes: {port: "3"}}
  lax>hou: {from: lax, to: hou, capacity: 10G, latency: 11.0ms, attributes: {port: "1"}}
  lax>snv: {from: lax, to: snv, capacity: 10G, latency: 2.5ms, attributes: {port: "2"}}
  nyc>chi: {from: nyc, to: chi, capacity: 10G, latency: 5.7ms, attributes: {port: "1"}}
  nyc>was: {from: nyc, to: was, capacity: 10G, latency: 1.6ms, attributes: {port: "2"}}
  sea>den: {from: sea, to: den, capacity: 10G, latency: 8.2ms, attributes: {port: "1"}}
  sea>snv: {from: sea, to: snv, capacity: 10G, latency: 5.7ms, attributes: {port: "2"}}
  snv>den: {from: snv, to: den, capacity: 10G, latency: 7.5ms, attributes: {port: "1"}}
  snv>lax: {from: snv, to: lax, capacity: 10G, latency: 2.5ms, attributes: {port: "2"}}
  snv>sea: {from: snv, to: sea, capacity: 10G, latency: 5.7ms, attributes: {port: "3"}}
  was>atl: {from: was, to: atl, capacity: 10G, latency: 4.4ms, attributes: {port: "1"}}
  was>nyc: {from: was, to: nyc, capacity: 10G, latency: 1.6ms, attributes: {port: "2"}}
classes:
  standard: {value: 1, share: 0.7, holdingTime: 2m, sizes: {50: 0.4, 200: 0.3, 500: 0.3}}
  premium: {value: 4, share: 0.3, holdingTime: 30s, sizes: {100: 0.5, 1G: 0.5}}
demands:
  - {from: atl, to: chi, traffic: 733}
  - {from: atl, to: den, traffic: 163}
  - {from: atl, to: hou, traffic: 407}
  - {from: atl, to: ind, traffic: 163}
  - {from: atl, to: kan, traffic: 163}
  - {from: atl, to: lax, traffic: 1059}
  - {from: atl, to: nyc, traffic: 1547}
  - {from: atl, to: sea, traffic: 244}
  - {from: atl, to: snv, traffic: 489}
  - {from: atl, to: was, traffic: 407}
  - {from: chi, to: atl, traffic: 733}
  - {from: chi, to: den, traffic: 293}
  - {from: chi, to: hou, traffic: 733}
  - {from: chi, to: ind, traffic: 293}
  - {from: chi, to: kan, traffic: 293}
  - {from: chi, to: lax, traffic: 1906}
  - {from: chi, to: nyc, traffic: 2785}
  - {from: chi, to: sea, traffic: 440}
  - {from: chi, to: snv, traffic: 879}
  - {from: chi, to: was, traffic: 733}
  - {from: den, to: atl, traffic: 163}
  - {from: den, to: chi, traffic: 293}
  - {from: den, to: hou, traffic: 163}
  - {from: den, to: ind, traffic: 65}
  - {from: den, to: kan, traffic: 65}
  - {from: den, to: lax, traffic: 423}
  - {from: den, to: nyc, traffic: 619}
  - {from: den, to: sea, traffic: 98}
  - {from: den, to: snv, traffic: 195}
  - {from: den, to: was, traffic: 163}
  - {from: hou, to: atl, traffic: 407}
  - {from: hou, to: chi, traffic: 733}
  - {from: hou, to: den, traffic: 163}
  - {from: hou, to: ind, traffic: 163}
  - {from: hou, to: kan, traffic: 163}
  - {from: hou, to: lax, traffic: 1059}
  - {from: hou, to: nyc, traffic: 1547}
  - {from: hou, to: sea, traffic: 244}
  - {from: hou, to: snv, traffic: 489}
  - {from: hou, to: was, traffic: 407}
  - {from: ind, to: atl, traffic: 163}
  - {from: ind, to: chi, traffic: 293}
  - {from: ind, to: den, traffic: 65}
  - {from: ind, to: hou, traffic: 163}
  - {from: ind, to: kan, traffic: 65}
  - {from: ind, to: lax, traffic: 423}
  - {from: ind, to: nyc, traffic: 619}
  - {from: ind, to: sea, traffic: 98}
  - {from: ind, to: snv, traffic: 195}
  - {from: ind, to: was, traffic: 163}
  - {from: kan, to: atl, traffic: 163}
  - {from: kan, to: chi, traffic: 293}
  - {from: kan, to: den, traffic: 65}
  - {from: kan, to: hou, traffic: 163}
  - {from: kan, to: ind, traffic: 65}
  - {from: kan, to: lax, traffic: 423}
  - {from: kan, to: nyc, traffic: 619}
  - {from: kan, to: sea, traffic: 98}
  - {from: kan, to: snv, traffic: 195}
  - {from: kan, to: was, traffic: 163}
  - {from: lax, to: atl, traffic: 1059}
  - {from: lax, to: chi, traffic: 1906}
  - {from: lax, to: den, traffic: 423}
  - {from: lax, to: hou, traffic: 1059}
  - {from: lax, to: ind, traffic: 423}
  - {from: lax, to: kan, traffic: 423}
  - {from: lax, to: nyc, traffic: 4023}
  - {from: lax, to: sea, traffic: 635}
  - {from: lax, to: snv, traffic: 1270}
  - {from: lax, to: was, traffic: 1059}
  - {from: nyc, to: atl, traffic: 1547}
  - {from: nyc, to: chi, traffic: 2785}
  - {from: nyc, to: den, traffic: 619}
  - {from: nyc, to: hou, traffic: 1547}
  - {from: nyc, to: ind, traffic: 619}
  - {from: nyc, to: kan, traffic: 619}
  - {from: nyc, to: lax, traffic: 4023}
  - {from: nyc, to: sea, traffic: 928}
  - {from: nyc, to: snv, traffic: 1857}
  - {from: nyc, to: was, traffic: 1547}
  - {from: sea, to: atl, traffic: 244}
  - {from: sea, to: chi, traffic: 440}
  - {from: sea, to: den, traffic: 98}
  - {from: sea, to: hou, traffic: 244}
  - {from: sea, to: ind, traffic: 98}
  - {from: sea, to: kan, traffic: 98}
  - {from: sea, to: lax, traffic: 635}
  - {from: sea, to: nyc, traffic: 928}
  - {from: sea, to: snv, traffic: 293}
  - {from: sea, to: was, traffic: 244}
  - {from: snv, to: atl, traffic: 489}
  - {from: snv, to: chi, traffic: 879}
  - {from: snv, to: den, traffic: 195}
  - {from: snv, to: hou, traffic: 489}
  - {from: snv, to: ind, traffic: 195}
  - {from: snv, to: kan, traffic: 195}
  - {from: snv, to: lax, traffic: 1270}
  - {from: snv, to: nyc, traffic: 1857}
  - {from: snv, to: sea, traffic: 293}
  - {from: snv, to: was, traffic: 489}
  - {from: was, to: atl, traffic: 407}
  - {from: was, to: chi, traffic: 733}
  - {from: was, to: den, traffic: 163}
  - {from: was, to: hou, traffic: 407}
  - {from: was, to: ind, traffic: 163}
  - {from: was, to: kan, traffic: 163}
  - {from: was, to: lax, traffic: 1059}
  - {from: was, to: nyc, traffic: 1547}
  - {from: was, to: sea, traffic: 244}
  - {from: was, to: snv, traffic: 489}
