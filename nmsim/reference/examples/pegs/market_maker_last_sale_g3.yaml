name: With no quote it pegs to the last sale, rounded inward in G3
covers: [BATS-6]
symbol: {name: ABC, group: G3}
steps:
  - report: {qty: 100, price: 10.10}
  - order: {id: b, venue: EDGA, side: buy, qty: 100, type: market_maker_peg}
  - order: {id: s, venue: EDGA, side: sell, qty: 100, type: market_maker_peg}
  - expect:
      orders: {b: {displayed: 7.30}, s: {displayed: 12.90}}
