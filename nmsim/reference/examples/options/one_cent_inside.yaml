name: The re-ranked order trades a cent inside, off the tick
covers: [OPT-3]
symbol: {name: XYZ_C10, kind: option, penny: false}
steps:
  - quote: {venue: ISE, bid: 1.00, ask: 1.05, bid_size: 10, ask_size: 10}
  - order: {id: b, venue: BZX_OPT, side: buy, qty: 10, price: 1.05}
  - order: {id: p, venue: BZX_OPT, side: sell, qty: 10, price: 1.05, post_only: true}
  - expect:
      orders: {b: {ranked: 1.04, displayed: 1.00}, p: {displayed: 1.05}}
  - order: {id: at, venue: BZX_OPT, side: sell, qty: 1, price: 1.05, tif: ioc}
  - expect:
      trades: []
  - order: {id: through, venue: BZX_OPT, side: sell, qty: 4, price: 1.00, tif: ioc}
  - expect:
      trades: [{venue: BZX_OPT, price: 1.04, qty: 4, buy: b}]
  - cancel: p
  - expect:
      orders: {b: {ranked: 1.05, displayed: 1.00}}
