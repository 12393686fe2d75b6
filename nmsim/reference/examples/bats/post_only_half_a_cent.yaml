name: Half a cent just pays for removing, and it never routes
covers: [BATS-11]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.01}
  - order: {id: m, venue: BZX, side: sell, qty: 100, type: midpoint_peg}
  - order: {id: b, venue: BZX, side: buy, qty: 200, price: 10.01, post_only: true, route: true}
  - expect:
      trades: [{venue: BZX, price: 10.005, qty: 100, taker: b}]
      routes: []
      orders: {b: {ranked: 10.01, displayed: 10.00}}
