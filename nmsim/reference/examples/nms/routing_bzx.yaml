name: BZX takes its own size, routes, and posts the rest
covers: [NMS-12, NMS-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - quote: {venue: ARCA, bid: 10.00, ask: 10.03, bid_size: 100, ask_size: 200}
  - order: {id: a, venue: BZX, side: sell, qty: 100, price: 10.02}
  - order: {id: c, venue: BZX, side: sell, qty: 100, price: 10.04}
  - order: {id: b, venue: BZX, side: buy, qty: 600, price: 10.04, route: true}
  - expect:
      routes:
        - {from: BZX, to: NASDAQ, qty: 100, price: 10.02, iso: iso}
        - {from: BZX, to: ARCA, qty: 200, price: 10.03, iso: iso}
      trades:
        - {venue: BZX, price: 10.02, qty: 100}
        - {venue: BZX, price: 10.04, qty: 100, exception: routed_sweep}
        - {venue: NASDAQ, price: 10.02, qty: 100}
        - {venue: ARCA, price: 10.03, qty: 200}
      orders: {b: {status: open, filled: 500, displayed: 10.04}}
