name: A penny class moves to nickels at $3.00
covers: [OPT-1]
symbol: {name: XYZ_C10, kind: option, penny: true}
steps:
  - order: {id: a, venue: BZX_OPT, side: buy, qty: 1, price: 2.99}
  - order: {id: b, venue: BZX_OPT, side: sell, qty: 1, price: 3.01}
  - order: {id: c, venue: BZX_OPT, side: sell, qty: 1, price: 3.05}
  - order: {id: d, venue: BZX_OPT, side: buy, qty: 1, price: 0.505}
  - expect:
      orders:
        a: {status: open}
        b: {status: rejected, rule: OPT-1}
        c: {status: open}
        d: {status: rejected, rule: OPT-1}
      nbbo: [2.99, 3.05]
