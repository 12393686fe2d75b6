name: No midpoint trade while the NBBO is one-sided or crossed
covers: [BATS-5]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: m, venue: BZX, side: buy, qty: 300, type: midpoint_peg}
  - expect:
      orders: {m: {ranked: 10.025, displayed: null}}
  - quote: {venue: NASDAQ, bid: 10.00}
  - order: {id: one_sided, venue: BZX, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: []
  - quote: {venue: ARCA, bid: 9.90, ask: 9.98}
  - order: {id: crossed, venue: BZX, side: sell, qty: 100, price: 9.90, tif: ioc}
  - expect:
      trades: []
  - quote: {venue: ARCA, bid: 9.90, ask: 10.00}
  - order: {id: locked, venue: BZX, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.00, qty: 100, buy: m}]
