name: A Day order that posts does not then take less than its minimum
covers: [NMS-10]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: h, venue: BZX, side: sell, qty: 200, price: 10.05, hidden: true}
  - order: {id: b, venue: BZX, side: buy, qty: 500, price: 10.05, min_qty: 300}
  - expect:
      trades: []
      orders: {b: {displayed: 10.05}}
