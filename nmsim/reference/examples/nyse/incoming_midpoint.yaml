name: An arriving MPL order meets a resting one at the midpoint
covers: [NYSE-4]
symbol: {name: ABC, group: G1}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.15}
  - order: {id: off, venue: NYSE, side: buy, qty: 100, price: 10.12, type: midpoint_peg}
  - expect:
      orders: {off: {status: rejected}}
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 10.15, type: midpoint_peg}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.00, type: midpoint_peg}
  - expect:
      trades: [{venue: NYSE, price: 10.075, qty: 100}]
