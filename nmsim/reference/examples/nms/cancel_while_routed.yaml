name: A cancel waits for the shares that are away
covers: [NMS-12, ORDER-4]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - together:
      - order: {id: b, venue: BZX, side: buy, qty: 300, price: 10.02, route: true}
      - cancel: b
  - expect:
      trades: [{venue: NASDAQ, price: 10.02, qty: 100}]
      orders: {b: {status: cancelled, filled: 100, leaves: 0}}
      nbbo: [10.00, null]
