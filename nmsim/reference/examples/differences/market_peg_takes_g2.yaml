name: In G2 a market peg takes a Partial Post Only that locks it
covers: [DIFF-1]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: p, venue: BZX, side: buy, qty: 100, type: market_peg}
  - order: {id: s, venue: BZX, side: sell, qty: 300, price: 10.05, max_remove_pct: 10}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, taker: p}]
      orders: {s: {status: open, leaves: 200, displayed: 10.05}}
