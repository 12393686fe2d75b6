name: Locked by a Post Only, it becomes the taker
covers: [BATS-14]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: b, venue: BZX, side: buy, qty: 200, price: 10.05, route: super_aggressive}
  - order: {id: p, venue: BZX, side: sell, qty: 100, price: 10.05, post_only: true}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, taker: b, buy_fee: 0.30, sell_fee: -0.20}]
  - order: {id: partial, venue: BZX, side: sell, qty: 100, price: 10.05, max_remove_pct: 0}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, taker: b}]
