name: A block routes for a better quote and keeps its exception
covers: [PILOT-8, NMS-3]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - quote: {venue: ARCA, bid: 10.00, ask: 10.10}
  - order: {id: h, venue: BZX, side: sell, qty: 6000, price: 10.10, hidden: true}
  - order: {id: stays, venue: BZX, side: buy, qty: 5000, price: 10.10, tif: ioc}
  - expect:
      trades: []
  - order: {id: routes, venue: BZX, side: buy, qty: 5000, price: 10.10, tif: ioc, route: true}
  - expect:
      routes: [{from: BZX, to: NASDAQ, qty: 100, price: 10.05}]
      trades:
        - {venue: BZX, price: 10.10, qty: 4900, exception: block}
        - {venue: NASDAQ, price: 10.05, qty: 100}
