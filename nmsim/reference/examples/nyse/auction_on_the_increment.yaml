name: The price nearest the close is on the nickel
covers: [NYSE-16, PILOT-2]
symbol: {name: ABC, group: G2, prev_close: 10.07}
start: "09:20:00"
steps:
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 10.20}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 9.90}
  - until: "09:30:01"
  - expect:
      trades: [{venue: NYSE, price: 10.05, qty: 100}]
