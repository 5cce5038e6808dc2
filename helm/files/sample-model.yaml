version: 1
pools:
  link: {capacity: 20}
requestTypes:
  gold: {arrivalRate: 12, holdingTime: 1, reward: 3, patterns: {only: {uses: {link: 1}}}}
  bulk: {arrivalRate: 18, holdingTime: 1, reward: 1, patterns: {only: {uses: {link: 1}}}}
