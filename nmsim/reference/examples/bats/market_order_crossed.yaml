name: A market order never trades through, crossed market or not
covers: [BATS-2]
symbol: {name: ABC, group: none}
steps:
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.08}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - quote: {venue: ARCA, bid: 10.04, ask: 10.10}
  - order: {id: m, venue: BZX, side: buy, qty: 100, type: market}
  - expect:
      trades: []
      orders: {m: {status: cancelled}}
