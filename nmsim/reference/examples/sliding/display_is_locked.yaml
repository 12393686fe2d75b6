name: When an away quote locks the display, the rank drops to it
covers: [BATS-9]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.05}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.04}
  - expect:
      orders: {b: {ranked: 10.04, displayed: 10.04}}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.04, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.04, qty: 100}]
