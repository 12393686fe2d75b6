name: Self-help excuses Trade-at
covers: [PILOT-9, NMS-6]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05, bid_size: 100, ask_size: 500}
  - order: {id: h, venue: BZX, side: sell, qty: 100, price: 10.05, hidden: true}
  - down: NASDAQ
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.05, tif: ioc, route: true}
  - expect:
      trades: []
  - wait: 2s
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, buy: b, exception: self_help}]
