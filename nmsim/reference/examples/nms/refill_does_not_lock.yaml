name: A reserve order does not refill at a price that an away quote has locked
covers: [NMS-4, BATS-9, NYSE-17]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: z, venue: BZX, side: buy, qty: 500, price: 10.05, display_qty: 100}
  - order: {id: n, venue: NYSE, side: buy, qty: 500, price: 10.05, display_qty: 100}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.05, tif: ioc}
  - order: {id: t, venue: NYSE, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      orders:
        z: {filled: 100, ranked: 10.05, displayed: 10.04}
        n: {filled: 100, status: cancelled, rule: NYSE-17}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      orders: {z: {displayed: 10.05}}
