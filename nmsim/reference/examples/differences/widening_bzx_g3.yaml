name: The NBBO widens onto a hidden offer on BZX
covers: [DIFF-8]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: one, venue: BZX, side: buy, qty: 100, price: 10.05}
  - order: {id: many, venue: BZX, side: buy, qty: 100, price: 10.05, slide: multiple}
  - order: {id: h, venue: BZX, side: sell, qty: 200, price: 10.05, hidden: true}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, buy: many}]
      orders: {one: {status: cancelled, rule: DIFF-8}}
