name: A Day order joins the Post Only, and does not take the slid order opposite
covers: [BATS-12]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: slid, venue: BZX, side: buy, qty: 300, price: 10.05}
  - order: {id: p, venue: BZX, side: sell, qty: 100, price: 10.05, post_only: true}
  - order: {id: day, venue: BZX, side: sell, qty: 100, price: 10.05}
  - expect:
      trades: []
      orders: {day: {displayed: 10.05}}
  - order: {id: moved, venue: BZX, side: sell, qty: 100, price: 10.07}
  - replace: {id: moved, price: 10.05}
  - expect:
      trades: []
      bbo: {BZX: [10.04, 10.05]}
