name: One tick above the bid is a nickel in a test group
covers: [NMS-9, PILOT-1]
symbol: {name: ABC, group: G2, prev_close: 2.50}
steps:
  - quote: {venue: NASDAQ, bid: 2.20, ask: 2.35}
  - report: {qty: 100, price: 2.25}
  - order: {id: m, venue: BZX, side: buy, qty: 100, type: midpoint_peg}
  - order: {id: above, venue: BZX, side: sell_short, qty: 100, price: 2.20, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 2.275, qty: 100}]
  - order: {id: s, venue: BZX, side: sell_short, qty: 100, price: 2.20}
  - expect:
      orders: {s: {ranked: 2.25, displayed: 2.25}}
