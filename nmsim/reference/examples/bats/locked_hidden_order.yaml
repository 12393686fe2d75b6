name: Opposite a displayed order, a hidden one trades half a cent inside
covers: [BATS-11, BATS-12]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: h, venue: BZX, side: buy, qty: 300, price: 10.05, hidden: true}
  - order: {id: p, venue: BZX, side: sell, qty: 100, price: 10.05, post_only: true}
  - expect:
      trades: []
      orders: {p: {displayed: 10.05}, h: {ranked: 10.05}}
  - order: {id: at, venue: BZX, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: []
  - order: {id: m, venue: BZX, side: sell, qty: 100, type: market}
  - expect:
      trades: [{venue: BZX, price: 10.045, qty: 100, buy: h}]
  - cancel: p
  - order: {id: freed, venue: BZX, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, buy: h}]
