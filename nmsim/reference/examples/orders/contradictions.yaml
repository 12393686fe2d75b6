name: Terms that no venue could follow are rejected
covers: [ORDER-1]
symbol: {name: ABC, group: none}
steps:
  - order: {id: reserve, venue: BZX, side: buy, qty: 200, price: 10.00, hidden: true, display_qty: 100}
  - order: {id: no_limit, venue: BZX, side: buy, qty: 100}
  - order: {id: iso, venue: NYSE, side: buy, qty: 100, type: market, iso: iso}
  - expect:
      orders:
        reserve: {status: rejected, rule: ORDER-1}
        no_limit: {status: rejected, rule: ORDER-1}
        iso: {status: rejected, rule: ORDER-1}
