name: Two Super Aggressive orders that lock each other end by trading
covers: [BATS-14]
symbol: {name: ABC, group: none}
steps:
  - together:
      - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.05, route: super_aggressive}
      - order: {id: s, venue: EDGA, side: sell, qty: 100, price: 10.05, route: super_aggressive}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, taker: s}]
