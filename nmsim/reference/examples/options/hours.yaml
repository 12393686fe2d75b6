name: Options trade from 09:30 to 16:00
covers: [NMS-11]
symbol: {name: XYZ_C10, kind: option, penny: true}
start: "09:00:00"
steps:
  - order: {id: early, venue: BZX_OPT, side: buy, qty: 1, price: 1.00, tif: ioc}
  - expect:
      orders: {early: {status: rejected, rule: NMS-11}}
  - until: "09:30:01"
  - order: {id: b, venue: BZX_OPT, side: buy, qty: 1, price: 1.00}
  - expect:
      orders: {b: {status: open}}
  - until: "16:00:01"
  - order: {id: late, venue: BZX_OPT, side: buy, qty: 1, price: 1.00}
  - expect:
      orders: {b: {status: cancelled}, late: {status: rejected, rule: NMS-11}}
