name: With its own order hidden, STPN routes first
covers: [NYSE-10]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: own, venue: NYSE, side: sell, qty: 100, price: 10.05, hidden: true, mpid: AAAA, stp: cancel_newest}
  - order: {id: b, venue: NYSE, side: buy, qty: 200, price: 10.05, route: true, mpid: AAAA, stp: cancel_newest}
  - expect:
      routes: [{from: NYSE, to: NASDAQ, qty: 100, price: 10.05}]
      orders: {b: {status: cancelled, filled: 100}, own: {status: open}}
