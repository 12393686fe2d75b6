name: Displayed pegs on three venues do not hold each other up
covers: [BATS-3, NYSE-17]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.05, ask: 10.10}
  - order: {id: z, venue: BZX, side: buy, qty: 100, type: primary_peg}
  - order: {id: a, venue: EDGA, side: buy, qty: 100, type: primary_peg}
  - order: {id: n, venue: NYSE, side: buy, qty: 100, price: 10.09, type: primary_peg}
  - order: {id: h, venue: BZX, side: buy, qty: 100, type: primary_peg, hidden: true, offset: 0.01}
  - expect:
      orders:
        z: {displayed: 10.05}
        a: {displayed: 10.05}
        n: {displayed: 10.05}
        h: {ranked: 10.06}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      orders:
        z: {displayed: 10.00}
        a: {displayed: 10.00}
        n: {displayed: 10.00}
        h: {ranked: 10.01}
      nbbo: [10.00, 10.10]
