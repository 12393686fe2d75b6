name: A block sell valued at what it trades for
covers: [PILOT-8]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 50.00, ask: 50.05}
  - order: {id: h, venue: BZX, side: buy, qty: 2000, price: 50.00, hidden: true}
  - order: {id: s, venue: BZX, side: sell, qty: 2000, price: 49.95, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 50.00, qty: 2000, exception: block}]
