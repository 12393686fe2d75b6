name: With no reopening trade, the band becomes the reference
covers: [SIP-5]
symbol: {name: ABC, group: none, prev_close: 20.00}
steps:
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 22.50}
  - wait: 16s
  - wait: 5m
  - expect:
      state: open
      bands: [19.80, 24.20]
      orders: {b: {displayed: 22.50}}
