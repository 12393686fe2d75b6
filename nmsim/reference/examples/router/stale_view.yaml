name: The router's view is late, so a child can miss
covers: [ROUTER-1, ROUTER-4]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.01}
  - quote: {venue: ARCA, bid: 10.00, ask: 10.02}
  - together:
      - order: {id: p, venue: ROUTER, side: buy, qty: 100, price: 10.02, tif: ioc}
      - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - expect:
      routes:
        - {from: ROUTER, to: NASDAQ, qty: 100, price: 10.01}
        - {from: ROUTER, to: ARCA, qty: 100, price: 10.02}
      trades: [{venue: ARCA, price: 10.02, qty: 100}]
