name: After a halt it is the order that moves that takes, at the other's price
covers: [ORDER-6, NMS-10, BATS-10]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: h, venue: BZX, side: buy, qty: 100, price: 10.50, hidden: true}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.07}
  - halt: ABC
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.60}
  - resume: ABC
  - expect:
      trades: [{venue: BZX, price: 10.07, qty: 100, taker: h}]
