name: Tier 1 is 20% at the ends of the day and 8% between
covers: [BATS-6]
symbol: {name: ABC, group: none, tier: 1}
start: "09:35:00"
steps:
  - quote: {venue: NASDAQ, bid: 100.00, ask: 100.10}
  - order: {id: early, venue: EDGA, side: buy, qty: 100, type: market_maker_peg}
  - expect:
      orders: {early: {displayed: 80.00}}
  - until: "09:45:01"
  - expect:
      orders: {early: {displayed: 92.00}}
  - until: "15:35:01"
  - order: {id: late, venue: EDGA, side: buy, qty: 100, type: market_maker_peg}
  - expect:
      orders: {late: {displayed: 80.00}}
