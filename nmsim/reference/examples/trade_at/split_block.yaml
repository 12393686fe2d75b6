name: A piece under Block Size has no exception
covers: [PILOT-8, ROUTER-5]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - quote: {venue: ARCA, bid: 10.00, ask: 10.10}
  - order: {id: h, venue: BZX, side: sell, qty: 6000, price: 10.10, hidden: true}
  - order: {id: p, venue: ROUTER, side: buy, qty: 5000, price: 10.10, tif: ioc, strategy: block, target: BZX}
  - expect:
      routes:
        - {from: ROUTER, to: NASDAQ, qty: 100, price: 10.05, iso: trade_at}
        - {from: ROUTER, to: ARCA, qty: 100, price: 10.10, iso: trade_at}
        - {from: ROUTER, to: BZX, qty: 4800, price: 10.10, iso: trade_at}
      orders: {p: {status: filled}}
