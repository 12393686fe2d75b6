name: A block by value skips the quote at its own price
covers: [ROUTER-5, PILOT-8]
symbol: {name: ABC, group: G3}
steps:
  - order: {id: h, venue: EDGA, side: sell, qty: 2000, price: 50.00, hidden: true}
  - quote: {venue: NASDAQ, bid: 49.95, ask: 50.00}
  - order: {id: small, venue: ROUTER, side: buy, qty: 1900, price: 50.00, tif: ioc, strategy: block, target: EDGA}
  - expect:
      orders: {small: {status: rejected, rule: ROUTER-5}}
  - order: {id: p, venue: ROUTER, side: buy, qty: 2000, price: 50.00, tif: ioc, strategy: block, target: EDGA}
  - expect:
      routes: [{from: ROUTER, to: EDGA, qty: 2000, price: 50.00}]
      trades: [{venue: EDGA, price: 50.00, qty: 2000, exception: block}]
