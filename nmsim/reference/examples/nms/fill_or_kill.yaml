name: All or none counts only what may lawfully trade
covers: [NMS-10]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: a, venue: BZX, side: sell, qty: 100, price: 10.02}
  - order: {id: h, venue: BZX, side: sell, qty: 100, price: 10.02, hidden: true}
  - order: {id: beyond, venue: BZX, side: sell, qty: 100, price: 10.03}
  - order: {id: kill, venue: BZX, side: buy, qty: 300, price: 10.03, tif: fok}
  - expect:
      trades: []
      orders: {kill: {status: cancelled, filled: 0}}
  - order: {id: least, venue: BZX, side: buy, qty: 300, price: 10.03, tif: ioc, min_qty: 300}
  - expect:
      trades: []
  - order: {id: fill, venue: BZX, side: buy, qty: 200, price: 10.03, tif: fok}
  - expect:
      trades: [{venue: BZX, price: 10.02, qty: 100}, {venue: BZX, price: 10.02, qty: 100}]
