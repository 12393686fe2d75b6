name: Two whole days, with a pause, a reopening and a restriction carried over
covers: [NMS-9, NMS-11, NYSE-16, SIP-3, SIP-4, SIP-5]
symbol: {name: ABC, group: G2, prev_close: 20.00}
date: 2016-11-01
start: "08:00:00"
steps:
  - order: {id: early_s, venue: BZX, side: sell, qty: 100, price: 20.00}
  - order: {id: early_b, venue: BZX, side: buy, qty: 100, price: 20.00}
  - expect:
      trades: [{venue: BZX, price: 20.00, qty: 100, conditions: [T]}]
  - order: {id: open_b, venue: NYSE, side: buy, qty: 500, price: 20.00, tif: open}
  - order: {id: open_s, venue: NYSE, side: sell, qty: 500, type: market, tif: open}
  - until: "09:30:01"
  - expect:
      trades: [{venue: NYSE, price: 20.00, qty: 500, conditions: [O]}]
      bands: [16.00, 24.00]
  - until: "11:00:00"
  - order: {id: fall, venue: NYSE, side: sell, qty: 300, price: 17.50}
  - expect:
      orders: {fall: {displayed: 18.00}}
      bands: [18.00, 22.00]
  - wait: 16s
  - expect:
      state: paused
  - order: {id: dip, venue: NYSE, side: buy, qty: 300, price: 17.50}
  - wait: 5m
  - expect:
      trades: [{venue: NYSE, price: 17.50, qty: 300, conditions: ["5"]}]
      notices: [{kind: short_sale_restriction}]
      state: open
      bands: [15.75, 19.25]
  - order: {id: unfilled, venue: EDGA, side: buy, qty: 100, price: 17.00}
  - order: {id: close_b, venue: NYSE, side: buy, qty: 200, price: 17.60, tif: close}
  - order: {id: close_s, venue: NYSE, side: sell, qty: 200, price: 17.60, tif: close}
  - until: "16:00:01"
  - expect:
      trades: [{venue: NYSE, price: 17.60, qty: 200, conditions: ["6"]}]
      orders: {unfilled: {status: cancelled}}
      state: closed
  - until: "2016-11-02 09:00"
  - expect:
      state: pre_open
  - order: {id: next_b, venue: NYSE, side: buy, qty: 100, price: 18.00}
  - order: {id: next_s, venue: NYSE, side: sell, qty: 100, price: 17.00}
  - until: "09:30:01"
  - expect:
      trades: [{venue: NYSE, price: 17.60, qty: 100, conditions: [O]}]
      bands: [14.10, 21.10]
  - order: {id: bid, venue: BZX, side: buy, qty: 100, price: 17.50}
  - order: {id: short, venue: BZX, side: sell_short, qty: 100, price: 17.50}
  - expect:
      trades: []
      orders: {short: {displayed: 17.55}}
  - order: {id: last_b, venue: NYSE, side: buy, qty: 100, type: market, tif: close}
  - order: {id: last_s, venue: NYSE, side: sell, qty: 100, price: 17.55, tif: close}
  - until: "16:00:01"
  - expect:
      orders: {last_b: {status: filled}, short: {status: cancelled}}
      state: closed
