name: Only the Defined Limit re-pegs
covers: [BATS-6]
symbol: {name: ABC, group: none, tier: 1}
steps:
  - quote: {venue: NASDAQ, bid: 100.00, ask: 100.10}
  - order: {id: m, venue: BZX, side: buy, qty: 100, type: market_maker_peg}
  - quote: {venue: NASDAQ, bid: 95.00, ask: 100.10}
  - expect:
      orders: {m: {displayed: 92.00}}
