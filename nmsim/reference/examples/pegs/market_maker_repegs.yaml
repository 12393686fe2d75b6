name: It stays until it is 29.5% away
covers: [BATS-6]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.50}
  - order: {id: m, venue: BZX, side: buy, qty: 100, type: market_maker_peg}
  - expect:
      orders: {m: {displayed: 7.20}}
  - quote: {venue: NASDAQ, bid: 10.20, ask: 10.50}
  - expect:
      orders: {m: {displayed: 7.20}}
  - quote: {venue: NASDAQ, bid: 10.22, ask: 10.50}
  - expect:
      orders: {m: {displayed: 7.36}}
