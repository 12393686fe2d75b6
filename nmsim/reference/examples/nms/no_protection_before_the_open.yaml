name: Rule 611 starts at 09:30
covers: [NMS-3, NMS-11, SIP-3]
symbol: {name: ABC, group: none}
start: "09:00:00"
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: s, venue: BZX, side: sell, qty: 200, price: 10.05}
  - order: {id: early, venue: BZX, side: buy, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, conditions: [T]}]
  - until: "09:30:01"
  - order: {id: late, venue: BZX, side: buy, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: []
