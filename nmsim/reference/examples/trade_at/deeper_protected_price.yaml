name: Trade-at holds at a protected price behind the NBBO
covers: [PILOT-3, PILOT-6]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - quote: {venue: ARCA, bid: 10.00, ask: 10.10}
  - order: {id: h, venue: EDGA, side: sell, qty: 200, price: 10.10, hidden: true}
  - order: {id: at, venue: EDGA, side: buy, qty: 100, price: 10.10, tif: ioc, iso: iso}
  - expect:
      trades: []
  - order: {id: through, venue: EDGA, side: buy, qty: 100, price: 10.15, tif: ioc, iso: iso}
  - expect:
      trades: [{venue: EDGA, price: 10.10, qty: 100, exception: iso}]
