name: What the opening leaves of a Trade-at ISO is cancelled
covers: [NYSE-3, NYSE-16]
symbol: {name: ABC, group: C}
start: "09:20:00"
steps:
  - order: {id: b, venue: NYSE, side: buy, qty: 300, price: 10.05, tif: ioc, iso: trade_at}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.05}
  - expect:
      orders: {b: {status: open}}
  - until: "09:30:01"
  - expect:
      trades: [{venue: NYSE, price: 10.05, qty: 100, conditions: [O]}]
      orders: {b: {status: cancelled, filled: 100}}
      nbbo: [null, null]
