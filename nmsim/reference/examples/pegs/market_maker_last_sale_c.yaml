name: With no quote it pegs to the last sale, rounded inward in C
covers: [BATS-6]
symbol: {name: ABC, group: C}
steps:
  - report: {qty: 100, price: 10.10}
  - order: {id: b, venue: EDGA, side: buy, qty: 100, type: market_maker_peg}
  - order: {id: s, venue: EDGA, side: sell, qty: 100, type: market_maker_peg}
  - expect:
      orders: {b: {displayed: 7.28}, s: {displayed: 12.92}}
