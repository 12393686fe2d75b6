name: After a second of silence the router sweeps on without the venue
covers: [ROUTER-4, NMS-6]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.01}
  - order: {id: r, venue: BZX, side: sell, qty: 200, price: 10.02, display_qty: 100}
  - down: NASDAQ
  - order: {id: p, venue: ROUTER, side: buy, qty: 300, price: 10.02, tif: ioc}
  - expect:
      orders: {p: {status: open, filled: 100}}
  - wait: 2s
  - expect:
      routes: [{from: ROUTER, to: BZX, qty: 100, price: 10.02}]
      notices: [{kind: self_help, venue: NASDAQ}]
