name: A high limit does not make a block
covers: [PILOT-8]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: h, venue: BZX, side: sell, qty: 2000, price: 10.05, hidden: true}
  - order: {id: b, venue: BZX, side: buy, qty: 2000, price: 50.00, tif: ioc}
  - expect:
      trades: []
