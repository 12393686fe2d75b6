name: Midpoint trades print off the nickel in G2
covers: [PILOT-2, PILOT-9, NYSE-4]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.15}
  - order: {id: a, venue: EDGA, side: buy, qty: 100, type: midpoint_peg}
  - order: {id: as, venue: EDGA, side: sell, qty: 100, type: midpoint_peg}
  - expect:
      trades: [{venue: EDGA, price: 10.075, qty: 100, exception: midpoint}]
  - order: {id: n, venue: NYSE, side: buy, qty: 100, price: 10.10, type: midpoint_peg}
  - order: {id: ns, venue: NYSE, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.075, qty: 100, exception: midpoint}]
