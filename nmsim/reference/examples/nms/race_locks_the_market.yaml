name: Two venues that have not heard of each other's quote lock
covers: [NMS-4, SIP-2]
symbol: {name: ABC, group: none}
steps:
  - together:
      - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.02}
      - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.02}
  - expect:
      trades: []
      orders: {b: {displayed: 10.02}, s: {displayed: 10.02}}
      nbbo: [10.02, 10.02]
