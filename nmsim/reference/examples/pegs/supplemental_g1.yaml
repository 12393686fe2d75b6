name: Supplemental pegs in G1 come last, and add up
covers: [BATS-7, BATS-1, DIFF-4]
symbol: {name: ABC, group: G1}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05, bid_size: 500, ask_size: 500}
  - order: {id: one, venue: BZX, side: buy, qty: 100, type: supplemental_peg}
  - order: {id: two, venue: BZX, side: buy, qty: 100, type: supplemental_peg}
  - order: {id: h, venue: BZX, side: buy, qty: 100, price: 10.00, hidden: true}
  - expect:
      orders: {one: {ranked: 10.00, displayed: null}}
  - order: {id: s, venue: BZX, side: sell, qty: 300, price: 10.00, tif: ioc, route: true}
  - expect:
      trades:
        - {venue: BZX, price: 10.00, qty: 100, buy: h}
        - {venue: BZX, price: 10.00, qty: 100, buy: one}
        - {venue: BZX, price: 10.00, qty: 100, buy: two}
      routes: []
