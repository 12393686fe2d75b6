name: The slid order stays one cent inside for as long as the Post Only shows
covers: [OPT-3]
symbol: {name: XYZ_C10, kind: option, penny: false}
steps:
  - quote: {venue: ISE, bid: 1.00, ask: 1.05}
  - order: {id: b, venue: BZX_OPT, side: buy, qty: 10, price: 1.05}
  - order: {id: p, venue: BZX_OPT, side: sell, qty: 10, price: 1.05, post_only: true}
  - quote: {venue: ISE, bid: 1.00}
  - expect:
      trades: []
      orders: {b: {ranked: 1.04, displayed: 1.00}}
  - cancel: p
  - expect:
      orders: {b: {ranked: 1.05, displayed: 1.05}}
