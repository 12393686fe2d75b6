name: A close at $1.00 changes nothing, whatever the day's low
covers: [PILOT-10]
symbol: {name: ABC, group: G2, prev_close: 1.00}
date: 2016-11-01
steps:
  - report: {qty: 100, price: 0.95}
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 1.00, tif: close}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 1.00, tif: close}
  - until: "2016-11-02 10:00"
  - order: {id: tomorrow, venue: BZX, side: buy, qty: 100, price: 0.99}
  - expect:
      orders: {tomorrow: {status: rejected, rule: PILOT-1}}
