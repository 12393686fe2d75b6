name: Five percent of $20.50 in G1
covers: [BATS-2]
symbol: {name: ABC, group: G1}
steps:
  - order: {id: a, venue: BZX, side: sell, qty: 100, price: 20.50}
  - order: {id: c, venue: BZX, side: sell, qty: 100, price: 21.50}
  - order: {id: d, venue: BZX, side: sell, qty: 100, price: 21.55}
  - order: {id: m, venue: BZX, side: buy, qty: 300, type: market}
  - expect:
      orders: {m: {status: cancelled, rule: BATS-2, filled: 200}}
