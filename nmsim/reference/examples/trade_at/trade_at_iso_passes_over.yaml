name: A Trade-at ISO passes over a bid at a protected offer
covers: [PILOT-5]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: blocked, venue: EDGA, side: buy, qty: 100, price: 10.05, hidden: true}
  - order: {id: next, venue: EDGA, side: buy, qty: 100, price: 10.00, hidden: true}
  - order: {id: s, venue: EDGA, side: sell, qty: 200, price: 10.00, tif: ioc, iso: trade_at}
  - expect:
      trades: [{venue: EDGA, price: 10.00, qty: 100, buy: next}]
