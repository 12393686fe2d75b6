name: A G2 stock that closes under $1.00 joins the Control Group
covers: [PILOT-10]
symbol: {name: ABC, group: G2, prev_close: 1.00}
date: 2016-11-01
steps:
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 0.95, tif: close}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 0.95, tif: close}
  - order: {id: today, venue: BZX, side: buy, qty: 100, price: 0.93}
  - expect:
      orders: {today: {status: rejected, rule: PILOT-1}}
  - until: "16:00:01"
  - expect:
      trades: [{venue: NYSE, price: 0.95, qty: 100, conditions: ["6"]}]
  - until: "2016-11-02 10:00"
  - order: {id: tomorrow, venue: BZX, side: buy, qty: 100, price: 0.9301}
  - order: {id: peg, venue: EDGA, side: buy, qty: 100, type: market_peg}
  - expect:
      orders: {tomorrow: {status: open}, peg: {status: rejected, rule: DIFF-1}}
