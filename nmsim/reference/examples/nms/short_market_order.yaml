name: A short market order is cancelled, and does not route
covers: [NMS-9]
symbol: {name: ABC, group: none, prev_close: 2.50}
steps:
  - quote: {venue: NASDAQ, bid: 2.20, ask: 2.30}
  - report: {qty: 100, price: 2.25}
  - order: {id: m, venue: BZX, side: sell_short, qty: 100, type: market, route: true}
  - expect:
      routes: []
      orders: {m: {status: cancelled, filled: 0}}
  - order: {id: p, venue: ROUTER, side: sell_short, qty: 100, price: 2.20, tif: ioc}
  - expect:
      trades: []
      orders: {p: {status: cancelled, filled: 0}}
