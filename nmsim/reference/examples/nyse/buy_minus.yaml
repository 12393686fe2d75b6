name: Buy Minus/Zero Plus never buys above the last sale
covers: [NYSE-11]
symbol: {name: ABC, group: none}
steps:
  - order: {id: s0, venue: NYSE, side: sell, qty: 100, price: 10.02}
  - order: {id: b0, venue: NYSE, side: buy, qty: 100, price: 10.02}
  - order: {id: a, venue: NYSE, side: sell, qty: 100, price: 10.02}
  - order: {id: c, venue: NYSE, side: sell, qty: 100, price: 10.03}
  - order: {id: b, venue: NYSE, side: buy, qty: 200, price: 10.03, tif: ioc, buy_minus_zero_plus: true}
  - expect:
      trades: [{venue: NYSE, price: 10.02, qty: 100}]
