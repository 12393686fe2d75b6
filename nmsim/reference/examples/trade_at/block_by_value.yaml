name: "$100,000 is a block, filled from several orders"
covers: [PILOT-8]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 49.95, ask: 50.00}
  - order: {id: a, venue: EDGA, side: sell, qty: 2000, price: 50.00, hidden: true}
  - order: {id: c, venue: EDGA, side: sell, qty: 2000, price: 50.00, hidden: true}
  - order: {id: under, venue: EDGA, side: buy, qty: 1900, price: 50.00, tif: ioc}
  - expect:
      trades: []
  - together:
      - order: {id: first, venue: EDGA, side: buy, qty: 1000, price: 50.00, tif: ioc}
      - order: {id: second, venue: EDGA, side: buy, qty: 1000, price: 50.00, tif: ioc}
  - expect:
      trades: []
  - order: {id: block, venue: EDGA, side: buy, qty: 2500, price: 50.00, tif: ioc}
  - expect:
      trades:
        - {venue: EDGA, price: 50.00, qty: 2000, exception: block}
        - {venue: EDGA, price: 50.00, qty: 500, exception: block}
