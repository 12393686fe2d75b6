name: A midpoint peg held at its limit is under Trade-at
covers: [PILOT-3]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: m, venue: BZX, side: buy, qty: 100, price: 10.00, type: midpoint_peg}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: []
