name: RPI limits and offsets in G3 are in half cents
covers: [NYSE-5, PILOT-2, PILOT-9]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: fine, venue: NYSE, side: buy, qty: 100, price: 10.02, type: rpi, offset: 0.001}
  - order: {id: r, venue: NYSE, side: buy, qty: 100, price: 10.02, type: rpi, offset: 0.005}
  - expect:
      orders: {fine: {status: rejected, rule: NYSE-5}, r: {ranked: 10.005}}
  - order: {id: s, venue: NYSE, side: sell, qty: 200, price: 10.00, retail: true}
  - expect:
      trades: [{venue: NYSE, price: 10.005, qty: 100, exception: retail}]
      orders: {s: {status: cancelled, filled: 100}}
