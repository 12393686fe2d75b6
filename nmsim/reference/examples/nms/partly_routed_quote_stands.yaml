name: A quote routed for in part still stands
covers: [NMS-7]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.01, bid_size: 100, ask_size: 200}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.02}
  - together:
      - order: {id: first, venue: BZX, side: buy, qty: 100, price: 10.01, tif: ioc, route: true}
      - order: {id: second, venue: BZX, side: buy, qty: 100, price: 10.02, tif: ioc}
  - expect:
      trades: [{venue: NASDAQ, price: 10.01, qty: 100}]
      orders: {second: {status: cancelled, filled: 0}}
