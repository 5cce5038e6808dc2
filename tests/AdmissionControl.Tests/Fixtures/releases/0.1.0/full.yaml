# Every key of model format 1, with both kinds of congestion cost and every unit of time. Never edit this file.
version: 1
pools:
  left: {capacity: 12, cost: 0.01}
  "Zürich → Köln": {capacity: 9}
  down: {capacity: 0}
requestTypes:
  gold:
    arrivalRate: 4
    holdingTime: 1500ms
    reward: 9
    patterns:
      power: {uses: {left: 2}, congestionCost: {coefficient: 0.05, exponent: 3}}
      square: {uses: {left: 1, "Zürich → Köln": 3}, holdingTime: 2s, congestionCost: {coefficient: 0.25}}
  bulk:
    arrivalRate: 7.5
    holdingTime: 1
    reward: 1.5
    patterns:
      table: {uses: {"Zürich → Köln": 1}, congestionCost: [0, 0.1, 0.5, 2]}
      plain: {uses: {left: 1}, holdingTime: 0.025m}
  rare:
    arrivalRate: 0.001
    holdingTime: 0.5h
    reward: 0
    patterns:
      slow: {uses: {left: 1}}
      slower: {uses: {down: 1}, holdingTime: 2d}
