name: In G1 the bands are on the nickel, so a bid can reach one
covers: [SIP-5, SIP-4]
symbol: {name: ABC, group: G1, prev_close: 10.20}
steps:
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 11.50}
  - expect:
      bands: [9.20, 11.20]
      orders: {b: {displayed: 11.20}}
  - wait: 16s
  - expect:
      state: paused
