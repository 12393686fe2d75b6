name: A resting minimum passes over smaller orders
covers: [NMS-10]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: h, venue: BZX, side: buy, qty: 500, price: 10.05, hidden: true, min_qty: 300}
  - order: {id: small, venue: BZX, side: sell, qty: 200, price: 10.05, tif: ioc}
  - expect:
      trades: []
  - order: {id: large, venue: BZX, side: sell, qty: 300, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 300}]
