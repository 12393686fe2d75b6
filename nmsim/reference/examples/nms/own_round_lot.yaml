name: A symbol may have a round lot of its own
covers: [NMS-2, SIP-3]
symbol: {name: ABC, group: none, round_lot: 10}
steps:
  - order: {id: a, venue: BZX, side: buy, qty: 9, price: 10.01}
  - order: {id: b, venue: BZX, side: buy, qty: 10, price: 10.00}
  - expect:
      nbbo: [10.00, null]
  - order: {id: s, venue: BZX, side: sell, qty: 19, price: 10.00, tif: ioc}
  - expect:
      trades:
        - {venue: BZX, price: 10.01, qty: 9, conditions: [I]}
        - {venue: BZX, price: 10.00, qty: 10, conditions: []}
