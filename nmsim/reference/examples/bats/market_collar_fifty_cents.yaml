name: Under $10.00 the collar is fifty cents
covers: [BATS-2]
symbol: {name: ABC, group: none}
steps:
  - order: {id: a, venue: EDGA, side: sell, qty: 100, price: 5.00}
  - order: {id: c, venue: EDGA, side: sell, qty: 100, price: 5.50}
  - order: {id: d, venue: EDGA, side: sell, qty: 100, price: 5.51}
  - order: {id: m, venue: EDGA, side: buy, qty: 300, type: market}
  - expect:
      trades: [{venue: EDGA, price: 5.00, qty: 100}, {venue: EDGA, price: 5.50, qty: 100}]
      orders: {m: {status: cancelled, rule: BATS-2, filled: 200}}
