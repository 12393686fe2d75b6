name: A venue that comes back answers what it was sent
covers: [NMS-6]
symbol: {name: ABC, group: none}
steps:
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.02}
  - down: BZX
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.02, tif: ioc}
  - expect:
      trades: []
      nbbo: [null, 10.02]
  - up: BZX
  - expect:
      trades: [{venue: BZX, price: 10.02, qty: 100, buy: b}]
