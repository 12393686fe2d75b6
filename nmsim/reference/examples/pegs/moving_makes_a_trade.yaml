name: A peg that moves onto a resting order takes it
covers: [BATS-3, BATS-5]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: h, venue: BZX, side: sell, qty: 100, price: 10.07, hidden: true}
  - order: {id: m, venue: BZX, side: buy, qty: 100, type: midpoint_peg}
  - quote: {venue: NASDAQ, bid: 10.06, ask: 10.10}
  - expect:
      trades: [{venue: BZX, price: 10.07, qty: 100, taker: m}]
