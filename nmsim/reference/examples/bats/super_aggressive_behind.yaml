name: Not while an order with higher priority rests there
covers: [BATS-14]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: first, venue: BZX, side: buy, qty: 100, price: 10.05}
  - order: {id: b, venue: BZX, side: buy, qty: 300, price: 10.05, route: super_aggressive}
  - order: {id: p, venue: BZX, side: sell, qty: 100, price: 10.05, post_only: true}
  - expect:
      trades: []
      orders: {p: {status: cancelled}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.04}
  - expect:
      routes: [{from: BZX, to: NASDAQ, qty: 100, price: 10.04}]
      orders: {b: {status: open, filled: 100, displayed: 10.05}, first: {filled: 0}}
