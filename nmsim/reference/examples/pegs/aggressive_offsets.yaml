name: Neither venue displays an aggressive offset or a market peg
covers: [BATS-3, BATS-4]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: primary, venue: EDGA, side: buy, qty: 100, type: primary_peg, offset: 0.01}
  - order: {id: market, venue: EDGA, side: buy, qty: 100, type: market_peg, hidden: false}
  - expect:
      orders: {primary: {status: rejected, rule: BATS-3}, market: {status: rejected, rule: BATS-4}}
