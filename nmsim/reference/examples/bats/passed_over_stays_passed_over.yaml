name: Where the half tick is forbidden, posting does not open the locked price
covers: [BATS-12, PILOT-2]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.30}
  - order: {id: h, venue: BZX, side: buy, qty: 300, price: 10.15, hidden: true}
  - order: {id: p, venue: BZX, side: sell, qty: 100, price: 10.15, post_only: true}
  - order: {id: day, venue: BZX, side: sell, qty: 100, price: 10.10}
  - expect:
      trades: []
      orders: {day: {displayed: 10.10}}
  - cancel: p
  - expect:
      trades: [{venue: BZX, price: 10.15, qty: 100, buy: h, sell: day}]
