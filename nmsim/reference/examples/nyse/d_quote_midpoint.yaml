name: Discretion reaches a midpoint below the away offer
covers: [NYSE-12, NYSE-4]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.15}
  - order: {id: d, venue: NYSE, side: buy, qty: 100, price: 10.10, participant: FB_A, floor_quote: d, discretion: 10.15}
  - order: {id: m, venue: NYSE, side: sell, qty: 100, price: 10.10, type: midpoint_peg}
  - expect:
      trades: [{venue: NYSE, price: 10.125, qty: 100}]
