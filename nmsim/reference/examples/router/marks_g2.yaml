name: Children that clear a whole price in G2
covers: [ROUTER-2]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - quote: {venue: ARCA, bid: 10.00, ask: 10.05}
  - order: {id: s, venue: BZX, side: sell, qty: 200, price: 10.10}
  - order: {id: p, venue: ROUTER, side: buy, qty: 300, price: 10.10, tif: ioc}
  - expect:
      routes:
        - {from: ROUTER, to: NASDAQ, qty: 100, price: 10.05, iso: iso}
        - {from: ROUTER, to: ARCA, qty: 100, price: 10.05, iso: iso}
        - {from: ROUTER, to: BZX, qty: 100, price: 10.10, iso: iso}
