name: A quote that was worse a moment ago is protected all the same
covers: [NMS-8]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.03}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.03}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.03, tif: ioc}
  - expect:
      trades: []
      orders: {b: {status: cancelled, filled: 0}}
