name: A Day minimum
covers: [NMS-10]
symbol: {name: ABC, group: none}
steps:
  - order: {id: s, venue: BZX, side: sell, qty: 300, price: 10.00}
  - order: {id: b, venue: BZX, side: buy, qty: 300, price: 10.00, min_qty: 200}
  - expect:
      orders: {b: {status: filled}}
