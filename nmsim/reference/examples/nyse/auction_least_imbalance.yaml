name: Then the least imbalance, then the nearest to the last price
covers: [NYSE-16]
symbol: {name: ABC, group: none, prev_close: 10.00}
start: "09:20:00"
steps:
  - order: {id: a, venue: NYSE, side: buy, qty: 100, price: 10.05}
  - order: {id: c, venue: NYSE, side: buy, qty: 100, price: 10.02}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.00}
  - until: "09:30:01"
  - expect:
      trades: [{venue: NYSE, price: 10.03, qty: 100, buy: a, exception: auction}]
