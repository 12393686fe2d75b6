name: In 2026 there are no pilot groups
covers: [nms-2026]
symbol: {name: ABC, group: G3}
edition: nms-2026
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.01}
  - order: {id: h, venue: BZX, side: sell, qty: 100, price: 10.01, hidden: true}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.01, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.01, qty: 100}]
