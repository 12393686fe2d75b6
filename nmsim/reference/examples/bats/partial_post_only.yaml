name: Better prices first, then a share of what is left
covers: [BATS-13]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 9.95, ask: 10.10}
  - order: {id: better, venue: BZX, side: sell, qty: 500, price: 9.99}
  - order: {id: at, venue: BZX, side: sell, qty: 100, price: 10.00}
  - order: {id: refused, venue: BZX, side: buy, qty: 1000, price: 10.00, max_remove_pct: 10}
  - expect:
      trades: [{venue: BZX, price: 9.99, qty: 500}]
      orders: {refused: {status: cancelled, filled: 500}, at: {status: open}}
  - order: {id: taken, venue: BZX, side: buy, qty: 500, price: 10.00, max_remove_pct: 20}
  - expect:
      trades: [{venue: BZX, price: 10.00, qty: 100}]
      orders: {taken: {status: open, displayed: 10.00}}
  - order: {id: edga, venue: EDGA, side: buy, qty: 100, price: 9.90, max_remove_pct: 10}
  - expect:
      orders: {edga: {status: rejected}}
