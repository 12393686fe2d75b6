name: The least discretion that meets a midpoint peg is the midpoint
covers: [BATS-8, BATS-5]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: d, venue: BZX, side: buy, qty: 100, price: 10.00, discretion: 10.04}
  - order: {id: m, venue: BZX, side: sell, qty: 100, type: midpoint_peg}
  - expect:
      trades: [{venue: BZX, price: 10.025, qty: 100}]
