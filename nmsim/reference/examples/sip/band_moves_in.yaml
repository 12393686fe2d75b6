name: A resting bid is re-priced when the band narrows past it
covers: [SIP-5, SIP-4]
symbol: {name: ABC, group: none, prev_close: 20.00}
start: "09:44:00"
steps:
  - order: {id: z, venue: BZX, side: buy, qty: 100, price: 23.00}
  - order: {id: n, venue: NYSE, side: buy, qty: 100, price: 23.00}
  - until: "09:45:01"
  - expect:
      orders: {z: {displayed: 22.00}, n: {displayed: 22.00}}
