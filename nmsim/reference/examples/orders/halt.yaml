name: In a halt BZX rejects orders and the NYSE keeps them for the reopening
covers: [ORDER-6, NYSE-16]
symbol: {name: ABC, group: none}
steps:
  - order: {id: resting, venue: BZX, side: buy, qty: 100, price: 9.90}
  - halt: ABC
  - order: {id: z, venue: BZX, side: sell, qty: 100, price: 9.90}
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 10.00}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.00}
  - expect:
      trades: []
      orders: {z: {status: rejected, rule: ORDER-6}, b: {status: open}, resting: {status: open}}
      state: halted
  - resume: ABC
  - expect:
      trades: [{venue: NYSE, price: 10.00, qty: 100, conditions: ["5"]}]
      state: open
  - order: {id: again, venue: BZX, side: sell, qty: 100, price: 9.90}
  - expect:
      trades: [{venue: BZX, price: 9.90, qty: 100}]
