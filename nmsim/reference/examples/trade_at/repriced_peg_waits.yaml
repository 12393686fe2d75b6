name: A peg that moves onto hidden size is under Trade-at too
covers: [PILOT-3, BATS-3]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.15}
  - order: {id: h, venue: EDGA, side: sell, qty: 100, price: 10.15, hidden: true}
  - order: {id: p, venue: EDGA, side: buy, qty: 100, type: primary_peg, hidden: true, offset: 0.05}
  - quote: {venue: NASDAQ, bid: 10.10, ask: 10.15}
  - expect:
      trades: []
      orders: {p: {ranked: 10.15}, h: {status: open}}
  - quote: {venue: NASDAQ, bid: 10.10, ask: 10.20}
  - expect:
      trades: [{venue: EDGA, price: 10.15, qty: 100, buy: p, sell: h}]
