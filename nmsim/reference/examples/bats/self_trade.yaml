name: Each mark, on the incoming order
covers: [BATS-15]
symbol: {name: ABC, group: none}
steps:
  - order: {id: a, venue: BZX, side: buy, qty: 200, price: 10.00, mpid: AAAA, stp: cancel_oldest}
  - order: {id: newest, venue: BZX, side: sell, qty: 100, price: 10.00, mpid: AAAA, stp: cancel_newest}
  - expect:
      orders: {newest: {status: cancelled, rule: BATS-15}, a: {status: open}}
  - order: {id: smaller, venue: BZX, side: sell, qty: 100, price: 10.00, mpid: AAAA, stp: cancel_smallest}
  - expect:
      orders: {smaller: {status: cancelled}, a: {status: open, leaves: 200}}
  - order: {id: larger, venue: BZX, side: sell, qty: 300, price: 10.00, mpid: AAAA, stp: cancel_smallest}
  - expect:
      orders: {larger: {status: open, leaves: 300}, a: {status: cancelled}}
  - order: {id: more, venue: BZX, side: buy, qty: 400, price: 10.00, mpid: AAAA, stp: decrement}
  - expect:
      orders: {larger: {status: cancelled}, more: {status: open, leaves: 100, filled: 0}}
  - order: {id: both, venue: BZX, side: sell, qty: 500, price: 10.00, mpid: AAAA, stp: cancel_both}
  - expect:
      orders: {both: {status: cancelled}, more: {status: cancelled}}
  - order: {id: c, venue: BZX, side: buy, qty: 100, price: 10.00, mpid: AAAA, stp: cancel_newest}
  - order: {id: equal, venue: BZX, side: sell, qty: 100, price: 10.00, mpid: AAAA, stp: cancel_smallest}
  - expect:
      orders: {c: {status: cancelled}, equal: {status: cancelled}}
  - order: {id: unmarked, venue: BZX, side: buy, qty: 100, price: 10.00, mpid: AAAA}
  - order: {id: marked, venue: BZX, side: sell, qty: 100, price: 10.00, mpid: AAAA, stp: cancel_newest}
  - expect:
      trades: [{venue: BZX, price: 10.00, qty: 100}]
