name: An order is not first in line behind a slid order that shows the same price
covers: [BATS-12]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.06}
  - order: {id: h, venue: BZX, side: sell, qty: 300, price: 10.05, hidden: true, min_qty: 300}
  - order: {id: slid, venue: BZX, side: buy, qty: 100, price: 10.06}
  - order: {id: b, venue: BZX, side: buy, qty: 300, price: 10.05}
  - expect:
      trades: []
      orders: {slid: {displayed: 10.05}, b: {displayed: 10.05}}
