name: Limits and offsets in G3 are in nickels
covers: [PILOT-1]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: z, venue: BZX, side: buy, qty: 100, price: 10.01}
  - order: {id: a, venue: EDGA, side: buy, qty: 100, price: 10.12, type: midpoint_peg}
  - order: {id: n, venue: NYSE, side: buy, qty: 100, price: 10.04, hidden: true}
  - order: {id: offset, venue: BZX, side: buy, qty: 100, type: primary_peg, offset: -0.01}
  - order: {id: ok, venue: BZX, side: buy, qty: 100, type: primary_peg, offset: -0.05}
  - expect:
      orders:
        z: {status: rejected, rule: PILOT-1}
        a: {status: rejected, rule: PILOT-1}
        n: {status: rejected, rule: PILOT-1}
        offset: {status: rejected, rule: PILOT-1}
        ok: {displayed: 9.95}
