name: Round lots shrink as prices rise
covers: [nms-2026, NMS-2]
symbols:
  - {name: A, prev_close: 250.00}
  - {name: B, prev_close: 1000.00}
  - {name: C, prev_close: 10000.00}
  - {name: D, prev_close: 10000.01}
edition: nms-2026
steps:
  - order: {id: a, symbol: A, venue: BZX, side: buy, qty: 99, price: 250.00}
  - expect:
      symbol: A
      nbbo: [null, null]
  - order: {id: b39, symbol: B, venue: BZX, side: buy, qty: 39, price: 1000.01}
  - order: {id: b, symbol: B, venue: BZX, side: buy, qty: 40, price: 1000.00}
  - expect:
      symbol: B
      nbbo: [1000.00, null]
  - order: {id: c9, symbol: C, venue: BZX, side: buy, qty: 9, price: 10000.01}
  - order: {id: c, symbol: C, venue: BZX, side: buy, qty: 10, price: 10000.00}
  - expect:
      symbol: C
      nbbo: [10000.00, null]
  - order: {id: d, symbol: D, venue: BZX, side: buy, qty: 1, price: 10000.00}
  - expect:
      symbol: D
      nbbo: [10000.00, null]
