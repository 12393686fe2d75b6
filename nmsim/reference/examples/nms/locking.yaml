name: Each venue has its own way not to lock an away quote
covers: [NMS-4, BATS-9, NYSE-17]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: z, venue: BZX, side: buy, qty: 100, price: 10.05}
  - order: {id: a, venue: EDGA, side: buy, qty: 100, price: 10.07, slide: cancel}
  - order: {id: n, venue: NYSE, side: buy, qty: 100, price: 10.05}
  - expect:
      orders:
        z: {ranked: 10.05, displayed: 10.04}
        a: {status: cancelled}
        n: {status: cancelled, rule: NYSE-17}
      nbbo: [10.04, 10.05]
