name: A replace counts fills, and a new price goes to the back
covers: [NMS-10]
symbol: {name: ABC, group: none}
steps:
  - order: {id: a, venue: NYSE, side: buy, qty: 300, price: 10.00}
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 10.01}
  - order: {id: s, venue: NYSE, side: sell, qty: 200, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.01, qty: 100}, {venue: NYSE, price: 10.00, qty: 100}]
  - order: {id: c, venue: NYSE, side: buy, qty: 100, price: 10.00}
  - replace: {id: a, qty: 200, price: 10.00}
  - expect:
      orders: {a: {status: open, filled: 100, leaves: 100}}
  - replace: {id: a, qty: 200, price: 9.99}
  - replace: {id: a, qty: 200, price: 10.00}
  - order: {id: t, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.00, qty: 100, buy: c}]
