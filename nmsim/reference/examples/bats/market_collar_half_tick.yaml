name: The 5% test rounds the trade's price, so a half tick beyond the collar trades
covers: [BATS-2, BATS-12]
symbol: {name: ABC, group: G1}
steps:
  - quote: {venue: NASDAQ, bid: 18.00, ask: 22.00}
  - order: {id: h, venue: BZX, side: sell, qty: 100, price: 21.00, hidden: true}
  - order: {id: p, venue: BZX, side: buy, qty: 50, price: 21.00, post_only: true}
  - order: {id: far, venue: BZX, side: sell, qty: 100, price: 21.05}
  - quote: {venue: NASDAQ, bid: 18.00, ask: 20.00}
  - order: {id: m, venue: BZX, side: buy, qty: 300, type: market, route: true}
  - expect:
      trades: [{venue: NASDAQ, price: 20.00, qty: 100}, {venue: BZX, price: 21.025, qty: 100}]
      orders: {m: {status: cancelled, filled: 200}}
