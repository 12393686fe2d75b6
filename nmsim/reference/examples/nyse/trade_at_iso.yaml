name: Trade-at ISOs are IOC, are not floor quotes, and do not route
covers: [NYSE-3, PILOT-5]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: h, venue: NYSE, side: sell, qty: 200, price: 10.05, hidden: true}
  - order: {id: day, venue: NYSE, side: buy, qty: 100, price: 10.05, iso: trade_at}
  - order: {id: floor, venue: NYSE, side: buy, qty: 100, price: 10.05, tif: ioc, iso: trade_at, participant: FB_A, floor_quote: e}
  - expect:
      orders: {day: {status: rejected, rule: NYSE-3}, floor: {status: rejected, rule: NYSE-3}}
  - order: {id: b, venue: NYSE, side: buy, qty: 300, price: 10.05, tif: ioc, iso: trade_at, route: true}
  - expect:
      trades: [{venue: NYSE, price: 10.05, qty: 200, exception: trade_at_iso}]
      routes: []
