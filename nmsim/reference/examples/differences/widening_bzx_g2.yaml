name: Outside Group Three, BZX keeps the single slide, and it trades once the Post Only goes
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
      trades: []
      orders: {one: {status: open, ranked: 10.05, displayed: 10.00}}
  - cancel: p
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, buy: one, sell: h}]
