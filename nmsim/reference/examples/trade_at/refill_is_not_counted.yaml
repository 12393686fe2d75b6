name: A hidden order that comes to rest does not go on to take each refill
covers: [PILOT-4]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: r, venue: EDGA, side: sell, qty: 500, price: 10.05, display_qty: 100}
  - order: {id: h, venue: EDGA, side: buy, qty: 300, price: 10.05, hidden: true}
  - expect:
      trades: [{venue: EDGA, price: 10.05, qty: 100, exception: display}]
      orders: {h: {status: open, leaves: 200}, r: {leaves: 400}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      trades: [{venue: EDGA, price: 10.05, qty: 100}, {venue: EDGA, price: 10.05, qty: 100}]
