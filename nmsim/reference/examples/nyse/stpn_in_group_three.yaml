name: STPN takes other displayed size, then stops short of routing
covers: [NYSE-10]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: other, venue: NYSE, side: sell, qty: 100, price: 10.05}
  - order: {id: own, venue: NYSE, side: sell, qty: 100, price: 10.05, mpid: AAAA, stp: cancel_newest}
  - order: {id: h, venue: NYSE, side: sell, qty: 100, price: 10.05, hidden: true}
  - order: {id: b, venue: NYSE, side: buy, qty: 400, price: 10.05, route: true, mpid: AAAA, stp: cancel_newest}
  - expect:
      trades: [{venue: NYSE, price: 10.05, qty: 100, sell: other}]
      routes: []
      orders: {b: {status: cancelled, rule: NYSE-10}}
