name: A replaced order is still hidden, Post Only or pegged
covers: [NMS-10, BATS-11, BATS-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: h, venue: BZX, side: buy, qty: 100, price: 10.01, hidden: true}
  - replace: {id: h, qty: 200, price: 10.02}
  - expect:
      orders: {h: {ranked: 10.02, displayed: null, leaves: 200}}
  - order: {id: peg, venue: BZX, side: buy, qty: 100, type: primary_peg, offset: -0.01}
  - replace: {id: peg, qty: 200}
  - quote: {venue: NASDAQ, bid: 10.01, ask: 10.10}
  - expect:
      orders: {peg: {displayed: 10.00, leaves: 200}}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.05}
  - order: {id: p, venue: BZX, side: buy, qty: 100, price: 10.03, post_only: true}
  - replace: {id: p, qty: 100, price: 10.05}
  - expect:
      trades: []
      orders: {p: {status: cancelled}}
