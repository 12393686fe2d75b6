name: Trade-at does not apply before 09:30
covers: [PILOT-3]
symbol: {name: ABC, group: G3}
start: "09:00:00"
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: h, venue: BZX, side: sell, qty: 200, price: 10.05, hidden: true}
  - order: {id: early, venue: BZX, side: buy, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100}]
  - until: "09:30:01"
  - order: {id: late, venue: BZX, side: buy, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: []
