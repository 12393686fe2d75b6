name: The venue must fill all of the order, or Block Size of it
covers: [PILOT-8]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: a, venue: BZX, side: sell, qty: 4900, price: 10.05, hidden: true}
  - order: {id: short, venue: BZX, side: buy, qty: 8000, price: 10.05, tif: ioc}
  - expect:
      trades: []
  - order: {id: c, venue: BZX, side: sell, qty: 100, price: 10.05, hidden: true}
  - order: {id: enough, venue: BZX, side: buy, qty: 8000, price: 10.05, tif: ioc}
  - expect:
      trades:
        - {venue: BZX, price: 10.05, qty: 4900, exception: block}
        - {venue: BZX, price: 10.05, qty: 100, exception: block}
