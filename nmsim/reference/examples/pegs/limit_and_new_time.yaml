name: A peg stops at its limit, and loses its place when it moves
covers: [BATS-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: p, venue: BZX, side: buy, qty: 100, price: 10.02, type: primary_peg, route: true}
  - order: {id: fixed, venue: BZX, side: buy, qty: 100, price: 10.01}
  - expect:
      orders: {p: {displayed: 10.01}}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.01, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.01, qty: 100, buy: fixed}]
      orders: {p: {displayed: 10.00}}
  - quote: {venue: NASDAQ, bid: 10.05, ask: 10.10}
  - expect:
      orders: {p: {displayed: 10.02}}
      routes: []
