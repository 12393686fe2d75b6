name: Only a cross earns the Block exception
covers: [NYSE-9, PILOT-8]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: h, venue: NYSE, side: sell, qty: 6000, price: 10.05, hidden: true}
  - order: {id: b, venue: NYSE, side: buy, qty: 6000, price: 10.05, tif: ioc, route: true}
  - expect:
      routes: [{from: NYSE, to: NASDAQ, qty: 100, price: 10.05, iso: trade_at}]
      trades:
        - {venue: NYSE, price: 10.05, qty: 5900, exceptions: [routed_sweep]}
        - {venue: NASDAQ, price: 10.05, qty: 100}
  - cross: {id: x, venue: NYSE, qty: 10000, price: 10.00}
  - expect:
      trades: [{venue: NYSE, price: 10.00, qty: 10000, exception: block}]
