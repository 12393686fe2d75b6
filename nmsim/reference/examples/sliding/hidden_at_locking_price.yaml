name: A hidden order is ranked at the locking price
covers: [BATS-10]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: h, venue: BZX, side: buy, qty: 100, price: 10.08, hidden: true}
  - expect:
      orders: {h: {ranked: 10.05, displayed: null}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.03}
  - expect:
      orders: {h: {ranked: 10.03}}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.03, qty: 100}]
