name: A blocked resting bid is passed over for the one behind it
covers: [PILOT-3]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.15}
  - order: {id: blocked, venue: EDGA, side: buy, qty: 100, price: 10.15, hidden: true}
  - order: {id: next, venue: EDGA, side: buy, qty: 100, price: 10.10, hidden: true}
  - order: {id: s, venue: EDGA, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: EDGA, price: 10.10, qty: 100, buy: next}]
      orders: {blocked: {status: open}}
