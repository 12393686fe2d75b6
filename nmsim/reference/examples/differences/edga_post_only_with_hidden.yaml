name: DIFF-7 with a hidden order at the price as well
covers: [DIFF-7]
symbol: {name: ABC, group: C}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: EDGA, side: buy, qty: 100, price: 10.05}
  - order: {id: h, venue: EDGA, side: buy, qty: 100, price: 10.05, hidden: true}
  - order: {id: p, venue: EDGA, side: sell, qty: 100, price: 10.05, post_only: true}
  - expect:
      trades: []
