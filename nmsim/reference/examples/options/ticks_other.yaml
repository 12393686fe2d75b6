name: Other classes trade in nickels, and dimes from $3.00
covers: [OPT-1, OPT-2]
symbol: {name: XYZ_C10, kind: option, penny: false}
steps:
  - order: {id: a, venue: BZX_OPT, side: buy, qty: 1, price: 2.91}
  - order: {id: b, venue: BZX_OPT, side: sell, qty: 1, price: 3.05}
  - expect:
      orders: {a: {status: rejected, rule: OPT-1}, b: {status: rejected, rule: OPT-1}}
  - quote: {venue: ISE, bid: 2.80, ask: 3.00, bid_size: 5, ask_size: 5}
  - order: {id: slid, venue: BZX_OPT, side: buy, qty: 1, price: 3.10}
  - expect:
      orders: {slid: {ranked: 3.00, displayed: 2.95}}
