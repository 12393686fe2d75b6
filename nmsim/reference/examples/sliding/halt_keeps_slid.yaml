name: A single slide survives a halt
covers: [BATS-9]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.08}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - halt: ABC
  - resume: ABC
  - expect:
      orders: {b: {displayed: 10.05}}
