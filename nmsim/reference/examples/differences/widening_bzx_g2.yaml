name: Outside Group Three, BZX lets the single slide trade
covers: [DIFF-8, BATS-9]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: one, venue: BZX, side: buy, qty: 100, price: 10.05}
  - order: {id: p, venue: BZX, side: sell, qty: 100, price: 10.05, post_only: true}
  - order: {id: h, venue: BZX, side: sell, qty: 100, price: 10.05, hidden: true}
  - expect:
      trades: []
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, buy: one, sell: p}]
