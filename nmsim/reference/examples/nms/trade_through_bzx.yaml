name: BZX stops at an away protected offer
covers: [NMS-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: at, venue: BZX, side: sell, qty: 100, price: 10.02}
  - order: {id: beyond, venue: BZX, side: sell, qty: 100, price: 10.03}
  - order: {id: b, venue: BZX, side: buy, qty: 200, price: 10.03, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.02, qty: 100, exceptions: []}]
      orders: {b: {status: cancelled, filled: 100}, beyond: {filled: 0}}
