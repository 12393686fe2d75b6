name: When each venue matches, and when Day orders end
covers: [NMS-11]
symbol: {name: ABC, group: none}
start: "07:59:00"
steps:
  - order: {id: night, venue: BZX, side: buy, qty: 100, price: 10.00, tif: ioc}
  - expect:
      orders: {night: {status: rejected, rule: NMS-11}}
  - until: "08:00:01"
  - order: {id: s, venue: EDGA, side: sell, qty: 200, price: 10.00}
  - order: {id: b, venue: EDGA, side: buy, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: EDGA, price: 10.00, qty: 100, conditions: [T]}]
  - order: {id: nb, venue: NYSE, side: buy, qty: 100, price: 9.90}
  - order: {id: ns, venue: NYSE, side: sell, qty: 100, price: 9.90}
  - expect:
      trades: []
      state: pre_open
  - until: "15:59:59"
  - expect:
      orders: {s: {status: open}, nb: {status: filled}}
  - until: "16:00:01"
  - expect:
      orders: {s: {status: cancelled, rule: NMS-11}}
      state: closed
  - order: {id: shut, venue: NYSE, side: buy, qty: 100, price: 10.00}
  - expect:
      orders: {shut: {status: rejected, rule: NMS-11}}
  - order: {id: s2, venue: BZX, side: sell, qty: 100, price: 10.00}
  - order: {id: b2, venue: BZX, side: buy, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.00, qty: 100, conditions: [T]}]
  - until: "17:00:01"
  - order: {id: late, venue: BZX, side: buy, qty: 100, price: 10.00, tif: ioc}
  - expect:
      orders: {late: {status: rejected, rule: NMS-11}}
