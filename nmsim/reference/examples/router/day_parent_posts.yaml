name: A Day parent sweeps, then posts on its target as a Day ISO
covers: [ROUTER-4]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: p, venue: ROUTER, side: buy, qty: 300, price: 10.02, target: EDGA}
  - expect:
      routes:
        - {from: ROUTER, to: NASDAQ, qty: 100, price: 10.02, iso: iso, tif: ioc}
        - {from: ROUTER, to: EDGA, qty: 200, price: 10.02, iso: iso, tif: ioc}
        - {from: ROUTER, to: EDGA, qty: 200, price: 10.02, iso: iso, tif: day}
      orders: {p: {status: open, filled: 100, leaves: 200}}
      bbo: {EDGA: [10.02, null]}
  - order: {id: s, venue: EDGA, side: sell, qty: 100, price: 10.02}
  - expect:
      trades: [{venue: EDGA, price: 10.02, qty: 100, buy: p}]
  - cancel: p
  - expect:
      orders: {p: {status: cancelled, filled: 200}}
      bbo: {EDGA: [null, null]}
