name: A crossed market excuses Trade-at and a locked one does not
covers: [PILOT-9]
symbol: {name: ABC, group: G3}
steps:
  - order: {id: h, venue: EDGA, side: sell, qty: 100, price: 10.10, hidden: true}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - quote: {venue: ARCA, bid: 10.10, ask: 10.20}
  - order: {id: locked, venue: EDGA, side: buy, qty: 100, price: 10.10, tif: ioc}
  - expect:
      trades: []
  - cancel: h
  - order: {id: h2, venue: EDGA, side: sell, qty: 100, price: 10.20, hidden: true}
  - quote: {venue: ARCA, bid: 10.15, ask: 10.20}
  - order: {id: crossed, venue: EDGA, side: buy, qty: 100, price: 10.20, tif: ioc}
  - expect:
      trades: [{venue: EDGA, price: 10.20, qty: 100, exception: crossed}]
