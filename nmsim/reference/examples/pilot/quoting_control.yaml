name: The Control Group keeps its pennies
covers: [PILOT-1, NMS-1]
symbol: {name: ABC, group: C}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: p, venue: BZX, side: buy, qty: 100, type: primary_peg, offset: -0.01}
  - order: {id: n, venue: NYSE, side: buy, qty: 100, price: 10.005}
  - expect:
      orders: {p: {displayed: 9.99}, n: {status: rejected, rule: NMS-1}}
