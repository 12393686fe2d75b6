name: Under a dollar the percentage is 30
covers: [BATS-6]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 0.5000, ask: 0.5100}
  - order: {id: m, venue: BZX, side: buy, qty: 100, type: market_maker_peg}
  - expect:
      orders: {m: {displayed: 0.35}}
