name: Duplicate ids, unknown orders and late requests change nothing
covers: [ORDER-3]
symbol: {name: ABC, group: none}
steps:
  - order: {id: a, venue: BZX, side: buy, qty: 100, price: 10.00}
  - order: {id: a, venue: EDGA, side: buy, qty: 100, price: 10.01}
  - expect:
      reports: [{order: a, rule: ORDER-3}]
      nbbo: [10.00, null]
  - cancel: nobody
  - expect:
      reports: [{order: nobody, rule: ORDER-3}]
  - together:
      - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.00}
      - replace: {id: a, qty: 200, price: 10.00}
  - expect:
      reports: [{order: a, rule: ORDER-3}]
      orders: {a: {status: filled}}
