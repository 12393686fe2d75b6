name: Too much hidden size to remove, so it posts opposite
covers: [BATS-13]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 9.95, ask: 10.10}
  - order: {id: h, venue: BZX, side: sell, qty: 500, price: 10.00, hidden: true}
  - order: {id: b, venue: BZX, side: buy, qty: 1000, price: 10.00, max_remove_pct: 10}
  - expect:
      trades: []
      orders: {b: {displayed: 10.00}}
