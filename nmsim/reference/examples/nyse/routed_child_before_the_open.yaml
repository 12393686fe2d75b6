name: A router's Trade-at ISO is not held for the opening, since its parent will not wait
covers: [NYSE-3, ROUTER-4]
symbol: {name: ABC, group: G3}
start: "09:20:00"
steps:
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.05}
  - order: {id: p, venue: ROUTER, side: buy, qty: 100, price: 10.05, tif: ioc, target: NYSE}
  - expect:
      routes: [{to: NYSE, iso: trade_at}]
      orders: {p: {status: cancelled}}
  - until: "09:30:01"
  - expect:
      trades: []
