name: Orders for the close wait unseen, then meet the book
covers: [NYSE-16, NMS-11]
symbol: {name: ABC, group: none}
start: "15:50:00"
steps:
  - order: {id: s, venue: NYSE, side: sell, qty: 300, price: 10.05}
  - order: {id: m, venue: NYSE, side: buy, qty: 200, type: market, tif: close}
  - order: {id: low, venue: NYSE, side: buy, qty: 100, price: 10.00, tif: close}
  - expect:
      trades: []
      nbbo: [null, 10.05]
  - until: "16:00:01"
  - expect:
      trades: [{venue: NYSE, price: 10.05, qty: 200, conditions: ["6"]}]
      orders: {s: {status: cancelled, filled: 200}, low: {status: cancelled}}
      state: closed
