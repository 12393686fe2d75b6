name: On BZX a Day ISO is no Trade-at ISO
covers: [PILOT-6]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: h, venue: BZX, side: sell, qty: 100, price: 10.05, hidden: true}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.05, iso: iso}
  - expect:
      trades: []
      orders: {b: {displayed: 10.05}}
