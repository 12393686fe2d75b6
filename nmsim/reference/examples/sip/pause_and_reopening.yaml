name: Five minutes' pause, then a reopening auction
covers: [SIP-5, NYSE-16, NYSE-3]
symbol: {name: ABC, group: none, prev_close: 20.00}
steps:
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 22.00}
  - wait: 16s
  - expect:
      state: paused
  - order: {id: z, venue: BZX, side: sell, qty: 100, price: 22.00, tif: ioc}
  - order: {id: sweep, venue: NYSE, side: sell, qty: 100, price: 22.00, tif: ioc, iso: trade_at}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 22.00}
  - expect:
      trades: []
      orders: {z: {status: rejected}, sweep: {status: rejected, rule: NYSE-3}, s: {status: open}}
  - wait: 4m
  - expect:
      state: paused
  - wait: 1m
  - expect:
      trades: [{venue: NYSE, price: 22.00, qty: 100, conditions: ["5"]}]
      state: open
      bands: [19.80, 24.20]
