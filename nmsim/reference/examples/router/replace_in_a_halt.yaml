name: In a halt a posted parent can be cut, but not moved
covers: [ROUTER-4, ORDER-6]
symbol: {name: ABC, group: none}
steps:
  - order: {id: p, venue: ROUTER, side: buy, qty: 300, price: 10.05, target: BZX}
  - halt: ABC
  - replace: {id: p, price: 10.04}
  - replace: {id: p, qty: 200}
  - resume: ABC
  - expect:
      orders: {p: {status: open, leaves: 200, displayed: 10.05}}
