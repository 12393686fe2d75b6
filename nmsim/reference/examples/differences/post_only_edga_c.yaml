name: On EDGA in C a Post Only sends a slid order to the midpoint
covers: [DIFF-7]
symbol: {name: ABC, group: C}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: EDGA, side: buy, qty: 200, price: 10.05}
  - order: {id: p, venue: EDGA, side: sell, qty: 100, price: 10.05, post_only: true}
  - expect:
      trades: []
      orders: {b: {ranked: 10.045, displayed: 10.04}, p: {displayed: 10.05}}
  - order: {id: s, venue: EDGA, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: EDGA, price: 10.045, qty: 100, buy: b}]
  - cancel: p
  - expect:
      orders: {b: {ranked: 10.05, displayed: 10.04}}
