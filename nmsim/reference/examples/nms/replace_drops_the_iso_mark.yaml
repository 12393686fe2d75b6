name: A Day ISO's declaration does not cover a new price
covers: [NMS-10, NMS-5]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.06}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.02, iso: iso}
  - replace: {id: b, qty: 100, price: 10.06}
  - expect:
      trades: []
      orders: {b: {ranked: 10.05, displayed: 10.04}}
