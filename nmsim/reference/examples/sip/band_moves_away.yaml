name: An order held at the band follows it back toward its limit
covers: [SIP-5, SIP-4]
symbol: {name: ABC, group: none, prev_close: 20.00}
start: "15:34:55"
steps:
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 23.00}
  - expect:
      orders: {b: {displayed: 22.00}}
  - until: "15:35:01"
  - expect:
      orders: {b: {displayed: 23.00}}
