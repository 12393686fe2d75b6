name: Above $50 nothing routes beyond three percent
covers: [NYSE-13]
symbol: {name: ABC, group: none}
steps:
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 100.00}
  - quote: {venue: NASDAQ, bid: 99.00, ask: 103.00}
  - quote: {venue: ARCA, bid: 99.00, ask: 103.01}
  - order: {id: m, venue: NYSE, side: buy, qty: 300, type: market, route: true}
  - expect:
      routes: [{from: NYSE, to: NASDAQ, qty: 100, price: 103.00}]
      orders: {m: {status: cancelled, filled: 200}}
