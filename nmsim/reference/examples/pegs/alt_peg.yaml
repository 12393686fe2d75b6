name: The alternative peg takes the less aggressive price
covers: [BATS-5]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.01}
  - order: {id: m, venue: EDGA, side: buy, qty: 100, type: midpoint_peg, alt_peg: true}
  - expect:
      orders: {m: {ranked: 10.005}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      orders: {m: {ranked: 10.01}}
