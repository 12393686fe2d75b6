name: A peg with nothing to follow waits off the book
covers: [BATS-3]
symbol: {name: ABC, group: none}
steps:
  - order: {id: p, venue: BZX, side: buy, qty: 100, type: primary_peg}
  - expect:
      orders: {p: {status: open, ranked: null, displayed: null}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      orders: {p: {displayed: 10.00}}
  - quote: {venue: NASDAQ, ask: 10.10}
  - expect:
      orders: {p: {status: open, displayed: null}}
      nbbo: [null, 10.10]
