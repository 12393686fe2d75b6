name: Pegs on both sides move before either trades
covers: [BATS-3, BATS-5]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: b, venue: BZX, side: buy, qty: 100, type: primary_peg, hidden: true}
  - order: {id: s, venue: BZX, side: sell, qty: 100, type: primary_peg, hidden: true}
  - quote: {venue: NASDAQ, bid: 10.20, ask: 10.30}
  - expect:
      trades: []
      orders: {b: {ranked: 10.20}, s: {ranked: 10.30}}
  - quote: {venue: NASDAQ, bid: 9.80, ask: 9.90}
  - expect:
      trades: []
      orders: {b: {ranked: 9.80}, s: {ranked: 9.90}}
