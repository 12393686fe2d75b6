name: An opening more than 5% from the close is announced, in C
covers: [NYSE-15]
symbol: {name: ABC, group: C, prev_close: 10.00}
start: "09:20:00"
steps:
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 10.80}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.80}
  - until: "09:30:01"
  - expect:
      notices: [{kind: indication, venue: NYSE, rule: NYSE-15}]
      trades: [{venue: NYSE, price: 10.80, qty: 100, conditions: [O]}]
