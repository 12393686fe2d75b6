name: In Group Two the half tick prints when it is the midpoint
covers: [PILOT-2, BATS-12]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.05}
  - order: {id: p, venue: BZX, side: sell, qty: 100, price: 10.05, post_only: true}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.025, qty: 100, exception: midpoint}]
