name: An ISO takes every price to its limit and is not routed
covers: [NMS-5, SIP-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.01}
  - order: {id: a, venue: BZX, side: sell, qty: 100, price: 10.02}
  - order: {id: c, venue: BZX, side: sell, qty: 100, price: 10.03}
  - order: {id: b, venue: BZX, side: buy, qty: 300, price: 10.03, tif: ioc, iso: iso, route: true}
  - expect:
      trades:
        - {venue: BZX, price: 10.02, qty: 100, exception: iso, conditions: [F], trade_through_exempt: true}
        - {venue: BZX, price: 10.03, qty: 100, exception: iso}
      routes: []
      orders: {b: {status: cancelled, filled: 200}}
