name: In Group Two a half tick that is not the midpoint cannot print
covers: [PILOT-2, BATS-12]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: hidden, venue: BZX, side: buy, qty: 100, price: 10.10, hidden: true}
  - order: {id: post, venue: BZX, side: sell, qty: 100, price: 10.10, post_only: true}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: []
      orders: {hidden: {status: open}}
