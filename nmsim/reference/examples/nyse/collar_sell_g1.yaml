name: Group One trades in pennies, so a seller's collar stays at $9.18
covers: [NYSE-13]
symbol: {name: ABC, group: G1}
steps:
  - order: {id: a, venue: NYSE, side: buy, qty: 100, price: 10.20}
  - order: {id: c, venue: NYSE, side: buy, qty: 100, price: 9.15}
  - order: {id: m, venue: NYSE, side: sell, qty: 200, type: market}
  - expect:
      orders: {m: {status: cancelled, rule: NYSE-13, filled: 100}}
