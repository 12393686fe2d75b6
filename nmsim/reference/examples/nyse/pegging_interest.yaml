name: Pegging interest follows the protected bid to its limit
covers: [NYSE-17]
symbol: {name: ABC, group: G1}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: p, venue: NYSE, side: buy, qty: 100, price: 10.10, type: primary_peg, participant: FB_A, floor_quote: e}
  - expect:
      orders: {p: {displayed: 10.00}}
  - quote: {venue: NASDAQ, bid: 10.05, ask: 10.20}
  - expect:
      orders: {p: {displayed: 10.05}}
  - order: {id: crossing, venue: NYSE, side: buy, qty: 100, price: 10.25}
  - expect:
      orders: {crossing: {status: cancelled, rule: NYSE-17}}
