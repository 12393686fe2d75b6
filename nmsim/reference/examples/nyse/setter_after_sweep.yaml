name: A lone round lot that is the new best after a replace is the setter
covers: [NYSE-2]
symbol: {name: ABC, group: none}
steps:
  - order: {id: a, venue: NYSE, side: buy, qty: 500, price: 20.00}
  - replace: {id: a, qty: 1000, price: 20.00}
  - order: {id: x, venue: NYSE, side: buy, qty: 1000, price: 20.00, participant: FB_X, floor_quote: e}
  - order: {id: s, venue: NYSE, side: sell, qty: 1000, price: 20.00, tif: ioc}
  - expect:
      orders: {a: {filled: 600}, x: {filled: 400}}
