name: In the Control Group the Post Only posts opposite it
covers: [DIFF-1, BATS-11]
symbol: {name: ABC, group: C}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: p, venue: BZX, side: buy, qty: 100, type: market_peg}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.05, post_only: true}
  - expect:
      trades: []
      orders: {s: {displayed: 10.05}, p: {status: open}}
