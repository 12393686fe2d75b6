name: On BZX the slid order keeps its rank
covers: [DIFF-7, BATS-11]
symbol: {name: ABC, group: C}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.05}
  - order: {id: p, venue: BZX, side: sell, qty: 100, price: 10.05, post_only: true}
  - expect:
      trades: []
      orders: {b: {ranked: 10.05, displayed: 10.04}, p: {displayed: 10.05}}
