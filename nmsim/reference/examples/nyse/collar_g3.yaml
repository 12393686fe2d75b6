name: Five percent over $30.50 is $32.025, rounded down in G3
covers: [NYSE-13]
symbol: {name: ABC, group: G3}
steps:
  - order: {id: a, venue: NYSE, side: sell, qty: 100, price: 30.50}
  - order: {id: c, venue: NYSE, side: sell, qty: 100, price: 32.00}
  - order: {id: d, venue: NYSE, side: sell, qty: 100, price: 32.05}
  - order: {id: b, venue: NYSE, side: buy, qty: 300, price: 33.00}
  - expect:
      orders: {b: {status: cancelled, rule: NYSE-13, filled: 200}}
