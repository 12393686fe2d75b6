name: A venue that resumes still honours the quote that stood before the halt
covers: [ORDER-6, NMS-3]
symbol: {name: ABC, group: none}
steps:
  - order: {id: best, venue: NYSE, side: buy, qty: 100, price: 10.05}
  - order: {id: h, venue: BZX, side: buy, qty: 100, price: 10.03, hidden: true}
  - order: {id: slid, venue: BZX, side: sell, qty: 100, price: 10.02}
  - halt: ABC
  - expect:
      nbbo: [10.05, 10.06]
  - resume: ABC
  - expect:
      trades: []
      nbbo: [10.05, 10.06]
