name: EDGA cancels a single slide in G1 too
covers: [DIFF-8, DIFF-7]
symbol: {name: ABC, group: G1}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: one, venue: EDGA, side: buy, qty: 100, price: 10.05}
  - order: {id: p, venue: EDGA, side: sell, qty: 100, price: 10.05, post_only: true}
  - order: {id: h, venue: EDGA, side: sell, qty: 100, price: 10.05, hidden: true}
  - expect:
      trades: []
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      trades: []
      orders: {one: {status: cancelled, rule: DIFF-8}}
