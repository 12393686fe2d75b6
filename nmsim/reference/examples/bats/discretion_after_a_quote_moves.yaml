name: Discretion is used once the away offer is out of the way
covers: [BATS-8, NMS-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.04}
  - order: {id: d, venue: BZX, side: buy, qty: 100, price: 10.00, discretion: 10.05}
  - expect:
      trades: []
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      trades: [{venue: BZX, price: 10.04, qty: 100, buy: d}]
