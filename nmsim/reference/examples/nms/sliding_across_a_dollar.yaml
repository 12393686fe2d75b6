name: One tick below a dollar is $0.9999
covers: [NMS-1, BATS-9]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 0.98, ask: 1.00}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 1.01}
  - expect:
      orders: {b: {ranked: 1.00, displayed: 0.9999}}
