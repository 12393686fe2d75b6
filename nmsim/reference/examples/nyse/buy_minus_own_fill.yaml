name: A Buy Minus/Zero Plus order's own fill is the last sale
covers: [NYSE-11]
symbol: {name: ABC, group: none, prev_close: 10.00}
steps:
  - order: {id: low, venue: NYSE, side: sell, qty: 100, price: 9.98}
  - order: {id: high, venue: NYSE, side: sell, qty: 100, price: 10.00}
  - order: {id: all, venue: NYSE, side: buy, qty: 200, price: 10.00, tif: fok, buy_minus_zero_plus: true}
  - expect:
      trades: []
  - order: {id: b, venue: NYSE, side: buy, qty: 200, price: 10.00, buy_minus_zero_plus: true}
  - expect:
      trades: [{venue: NYSE, price: 9.98, qty: 100}]
      orders: {b: {displayed: 9.98, rule: NYSE-11}}
