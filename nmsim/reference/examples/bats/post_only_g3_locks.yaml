name: A Post Only that would lock a displayed order is cancelled in G3 too
covers: [BATS-11]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.05}
  - order: {id: p, venue: BZX, side: buy, qty: 100, price: 10.05, post_only: true}
  - expect:
      orders: {p: {status: cancelled}}
