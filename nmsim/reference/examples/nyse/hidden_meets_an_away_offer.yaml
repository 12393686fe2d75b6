name: Locked hidden interest is routed, re-priced or cancelled
covers: [NYSE-8]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.05, ask: 10.20}
  - order: {id: routable, venue: NYSE, side: buy, qty: 100, price: 10.10, hidden: true, route: true}
  - order: {id: plain, venue: NYSE, side: buy, qty: 100, price: 10.10, hidden: true}
  - order: {id: peg, venue: NYSE, side: buy, qty: 100, price: 10.15, type: primary_peg, hidden: true}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10, bid_size: 100, ask_size: 500}
  - expect:
      routes: [{from: NYSE, to: NASDAQ, qty: 100, price: 10.10}]
      orders:
        routable: {status: filled}
        plain: {status: cancelled, rule: NYSE-8}
        peg: {status: open, ranked: 10.00}
