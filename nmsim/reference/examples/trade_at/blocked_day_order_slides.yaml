name: A Day order that Trade-at blocks is slid
covers: [PILOT-3, DIFF-6]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: r, venue: BZX, side: sell, qty: 300, price: 10.05, display_qty: 100}
  - order: {id: b, venue: BZX, side: buy, qty: 300, price: 10.05}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, exception: display}]
      orders: {b: {status: open, leaves: 200, ranked: 10.025, displayed: 10.00}}
      bbo: {BZX: [10.00, 10.05]}
