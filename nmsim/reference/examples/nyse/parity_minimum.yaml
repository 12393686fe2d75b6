name: Parity does not deal a resting order less than its minimum
covers: [NMS-10, NYSE-1]
symbol: {name: ABC, group: none}
steps:
  - order: {id: h, venue: NYSE, side: buy, qty: 500, price: 10.00, hidden: true, min_qty: 300}
  - order: {id: f, venue: NYSE, side: buy, qty: 500, price: 10.00, hidden: true, participant: FB_A, floor_quote: e}
  - order: {id: s, venue: NYSE, side: sell, qty: 400, price: 10.00, tif: ioc}
  - expect:
      orders: {h: {filled: 0}}
