name: Group One keeps tenths of a cent for RPI orders
covers: [NYSE-5, PILOT-2]
symbol: {name: ABC, group: G1}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: r, venue: NYSE, side: buy, qty: 100, price: 10.001, type: rpi}
  - order: {id: finer, venue: NYSE, side: buy, qty: 100, price: 10.0015, type: rpi}
  - expect:
      orders: {finer: {status: rejected, rule: NYSE-5}}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc, retail: true}
  - expect:
      trades: [{venue: NYSE, price: 10.001, qty: 100}]
