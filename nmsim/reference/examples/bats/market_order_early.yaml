name: A market order never trades through, before 09:30 too
covers: [BATS-2]
symbol: {name: ABC, group: none}
start: "09:00:00"
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.08}
  - order: {id: m, venue: BZX, side: buy, qty: 100, type: market}
  - expect:
      trades: []
