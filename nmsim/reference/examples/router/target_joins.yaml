name: What is left joins the target's child, at the parent's limit
covers: [ROUTER-3]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: d, venue: BZX, side: sell, qty: 100, price: 10.05}
  - order: {id: h, venue: BZX, side: sell, qty: 300, price: 10.10, hidden: true}
  - order: {id: p, venue: ROUTER, side: buy, qty: 500, price: 10.10, tif: ioc, target: BZX}
  - expect:
      routes:
        - {from: ROUTER, to: NASDAQ, qty: 100, price: 10.10, iso: trade_at}
        - {from: ROUTER, to: BZX, qty: 400, price: 10.10, iso: trade_at}
      orders: {p: {status: filled}}
