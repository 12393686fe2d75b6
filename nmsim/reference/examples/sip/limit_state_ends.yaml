name: A limit state that ends within 15 seconds causes no pause
covers: [SIP-5]
symbol: {name: ABC, group: none, prev_close: 20.00}
steps:
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 22.00}
  - expect:
      notices: [{kind: limit_state}]
  - wait: 14s
  - cancel: b
  - expect:
      notices: [{kind: limit_state_over}]
  - wait: 5s
  - expect:
      state: open
