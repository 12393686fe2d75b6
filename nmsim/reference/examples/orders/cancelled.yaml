name: An order ends on request, or because it may not wait
covers: [ORDER-4, ORDER-5]
symbol: {name: ABC, group: none}
steps:
  - order: {id: a, venue: BZX, side: buy, qty: 100, price: 10.00}
  - cancel: a
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      orders: {a: {status: cancelled, rule: ORDER-4}, s: {status: cancelled, rule: ORDER-5}}
