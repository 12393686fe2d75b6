name: Under a dollar a Post Only removes
covers: [BATS-11]
symbol: {name: ABC, group: none}
steps:
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 0.50}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 0.50, post_only: true}
  - expect:
      trades: [{venue: BZX, price: 0.50, qty: 100, taker: b}]
