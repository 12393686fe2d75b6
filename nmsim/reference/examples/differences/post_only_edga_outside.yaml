name: Outside the pilot EDGA's fees make the Post Only remove
covers: [DIFF-7, BATS-11]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: EDGA, side: buy, qty: 100, price: 10.05}
  - order: {id: p, venue: EDGA, side: sell, qty: 100, price: 10.05, post_only: true}
  - expect:
      trades: [{venue: EDGA, price: 10.05, qty: 100, taker: p}]
