name: A market order routes, as far as its collar
covers: [BATS-2, NMS-12]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 9.90, ask: 10.00}
  - quote: {venue: ARCA, bid: 9.90, ask: 10.60}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.10}
  - order: {id: stays, venue: BZX, side: buy, qty: 100, type: market}
  - expect:
      trades: []
      orders: {stays: {status: cancelled}}
  - order: {id: m, venue: BZX, side: buy, qty: 300, type: market, route: true}
  - expect:
      routes: [{from: BZX, to: NASDAQ, qty: 100, price: 10.00}]
      orders: {m: {status: cancelled, filled: 200}}
