name: Each arrival on EDGA may take what is displayed, and no more
covers: [PILOT-4, NMS-10]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: r, venue: EDGA, side: sell, qty: 500, price: 10.05, display_qty: 100}
  - order: {id: d, venue: EDGA, side: sell, qty: 200, price: 10.05}
  - order: {id: least, venue: EDGA, side: buy, qty: 400, price: 10.05, tif: ioc, min_qty: 400}
  - expect:
      trades: []
  - order: {id: first, venue: EDGA, side: buy, qty: 500, price: 10.05, tif: ioc}
  - expect:
      orders: {first: {status: cancelled, filled: 300}}
  - order: {id: second, venue: EDGA, side: buy, qty: 500, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: EDGA, price: 10.05, qty: 100, exception: display}]
