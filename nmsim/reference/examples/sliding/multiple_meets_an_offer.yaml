name: Sliding toward its limit, an order takes what Rule 611 allows
covers: [BATS-9, NMS-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: a, venue: BZX, side: sell, qty: 100, price: 10.03}
  - order: {id: c, venue: BZX, side: sell, qty: 100, price: 10.05}
  - order: {id: b, venue: BZX, side: buy, qty: 200, price: 10.06, slide: multiple}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.04}
  - expect:
      trades: [{venue: BZX, price: 10.03, qty: 100, taker: b}]
      orders: {b: {ranked: 10.04, displayed: 10.03}}
