name: An arriving order uses its discretion
covers: [BATS-8]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.03}
  - order: {id: d, venue: BZX, side: buy, qty: 200, price: 10.00, discretion: 10.05}
  - expect:
      trades: [{venue: BZX, price: 10.03, qty: 100}]
      orders: {d: {leaves: 100, displayed: 10.00}}
