name: Group One may trade off the nickel
covers: [PILOT-2, BATS-12]
symbol: {name: ABC, group: G1}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: h, venue: BZX, side: buy, qty: 100, price: 10.10, hidden: true}
  - order: {id: p, venue: BZX, side: sell, qty: 100, price: 10.10, post_only: true}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.075, qty: 100, buy: h}]
