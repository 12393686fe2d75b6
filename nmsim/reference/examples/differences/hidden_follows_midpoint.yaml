name: On BZX a hidden order follows the midpoint up to its limit
covers: [DIFF-5, BATS-10]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: z, venue: BZX, side: buy, qty: 100, price: 10.15, hidden: true}
  - order: {id: a, venue: EDGA, side: buy, qty: 100, price: 10.15, hidden: true}
  - expect:
      orders: {z: {ranked: 10.025}, a: {ranked: 10.05}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.25}
  - expect:
      orders: {z: {ranked: 10.125}}
  - quote: {venue: NASDAQ, bid: 10.10, ask: 10.30}
  - expect:
      orders: {z: {ranked: 10.15}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.15}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.075, qty: 100, exception: midpoint}]
