name: A reserve order that an away offer locks is cancelled whole
covers: [NYSE-8]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: reserve, venue: NYSE, side: buy, qty: 500, price: 10.10, display_qty: 100}
  - order: {id: plain, venue: NYSE, side: buy, qty: 100, price: 10.10}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      orders: {reserve: {status: cancelled, rule: NYSE-8}, plain: {status: open, displayed: 10.10}}
