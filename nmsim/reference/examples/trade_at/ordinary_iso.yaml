name: An ordinary ISO takes only the display at its limit
covers: [PILOT-6, PILOT-4]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: r, venue: BZX, side: sell, qty: 400, price: 10.05, display_qty: 100}
  - order: {id: at, venue: BZX, side: buy, qty: 200, price: 10.05, tif: ioc, iso: iso}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, exception: iso}]
  - order: {id: through, venue: BZX, side: buy, qty: 300, price: 10.10, tif: ioc, iso: iso}
  - expect:
      orders: {through: {status: filled}}
