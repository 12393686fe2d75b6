name: On EDGA the slid order stays at the midpoint for as long as the Post Only shows
covers: [DIFF-7]
symbol: {name: ABC, group: G1}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: EDGA, side: buy, qty: 100, price: 10.05}
  - order: {id: p, venue: EDGA, side: sell, qty: 100, price: 10.05, post_only: true}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      trades: []
      orders: {b: {ranked: 10.025, displayed: 10.00}}
  - cancel: p
  - expect:
      orders: {b: {ranked: 10.05, displayed: 10.05}}
