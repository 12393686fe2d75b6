name: Each refill of a reserve order draws another wave
covers: [ROUTER-4]
symbol: {name: ABC, group: none}
steps:
  - order: {id: r, venue: NYSE, side: sell, qty: 300, price: 10.02, display_qty: 100}
  - order: {id: p, venue: ROUTER, side: buy, qty: 400, price: 10.02, tif: ioc}
  - expect:
      routes:
        - {from: ROUTER, to: NYSE, qty: 100}
        - {from: ROUTER, to: NYSE, qty: 100}
        - {from: ROUTER, to: NYSE, qty: 100}
      orders: {p: {status: cancelled, filled: 300}}
