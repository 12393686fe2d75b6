name: NYSE stops at an away protected offer
covers: [NMS-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: at, venue: NYSE, side: sell, qty: 100, price: 10.02}
  - order: {id: beyond, venue: NYSE, side: sell, qty: 100, price: 10.03}
  - order: {id: b, venue: NYSE, side: buy, qty: 200, price: 10.03, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.02, qty: 100, exceptions: []}]
      orders: {b: {status: cancelled, filled: 100}, beyond: {filled: 0}}
