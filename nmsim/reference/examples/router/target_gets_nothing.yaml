name: Quotes come before the target
covers: [ROUTER-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02, bid_size: 100, ask_size: 300}
  - order: {id: h, venue: BZX, side: sell, qty: 300, price: 10.01, hidden: true}
  - order: {id: p, venue: ROUTER, side: buy, qty: 200, price: 10.05, tif: ioc, target: BZX}
  - expect:
      routes: [{from: ROUTER, to: NASDAQ, qty: 200, price: 10.02}]
