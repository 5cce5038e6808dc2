# Made by: admission generate --seed 1 --pools 10 --types 2
version: 1
pools:
  p1: {capacity: 10, cost: 7.569}
  p2: {capacity: 13, cost: 5.987}
  p3: {capacity: 12, cost: 2.37}
  p4: {capacity: 7, cost: 7.036}
  p5: {capacity: 12, cost: 8.626}
  p6: {capacity: 6, cost: 7.037}
  p7: {capacity: 8, cost: 8.415}
  p8: {capacity: 18, cost: 7.646}
  p9: {capacity: 16, cost: 3.71}
  p10: {capacity: 5, cost: 5.913}
requestTypes:
  t1:
    arrivalRate: 7.43
    holdingTime: 2.939
    reward: 416.4
    patterns:
      i1: {uses: {p1: 2, p3: 1, p7: 2}}
      i2: {uses: {p2: 3, p5: 3, p6: 1}}
      i3: {uses: {p7: 1}}
      i4: {uses: {p1: 1, p3: 2, p9: 2}}
      i5: {uses: {p4: 3, p8: 3}}
      i6: {uses: {p7: 2, p9: 3}}
      i7: {uses: {p5: 3}}
  t2:
    arrivalRate: 10.57
    holdingTime: 0.6008
    reward: 83.62
    patterns:
      i1: {uses: {p6: 1}}
      i2: {uses: {p1: 2, p10: 1}}
      i3: {uses: {p1: 3}}
      i4: {uses: {p4: 3, p5: 3, p9: 2, p10: 3}}
      i5: {uses: {p1: 1}}
      i6: {uses: {p1: 1, p3: 2, p6: 3}}
      i7: {uses: {p3: 2, p6: 1, p9: 1}}
      i8: {uses: {p1: 3, p3: 2, p8: 2}}
