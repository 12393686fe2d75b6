name: BZX Options honours an away quote, but for an ISO
covers: [NMS-13, OPT-1]
symbol: {name: XYZ_C10, kind: option, penny: true}
steps:
  - quote: {venue: ISE, bid: 1.00, ask: 1.02, bid_size: 1, ask_size: 1}
  - order: {id: s, venue: BZX_OPT, side: sell, qty: 5, price: 1.03}
  - order: {id: b, venue: BZX_OPT, side: buy, qty: 1, price: 1.03, tif: ioc}
  - expect:
      trades: []
  - order: {id: lock, venue: BZX_OPT, side: buy, qty: 1, price: 1.02}
  - expect:
      orders: {lock: {ranked: 1.02, displayed: 1.01}}
      nbbo: [1.01, 1.02]
  - order: {id: i, venue: BZX_OPT, side: buy, qty: 1, price: 1.03, tif: ioc, iso: iso}
  - expect:
      trades: [{venue: BZX_OPT, price: 1.03, qty: 1, exception: iso}]
  - order: {id: r, venue: BZX_OPT, side: buy, qty: 2, price: 1.03, tif: ioc, route: true}
  - expect:
      routes: [{from: BZX_OPT, to: ISE, qty: 1, price: 1.02}]
      orders: {r: {status: filled}}
