name: A resting bid that an away offer crosses is still bound
covers: [NMS-3, BATS-10]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: h, venue: BZX, side: buy, qty: 100, price: 10.08, hidden: true}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.06, tif: ioc}
  - expect:
      trades: []
  - order: {id: t, venue: BZX, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, buy: h}]
