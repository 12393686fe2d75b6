name: A Day ISO is displayed at a locking price, and never routes
covers: [NMS-4, NMS-5]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 10.05, iso: iso, route: true}
  - expect:
      routes: []
      orders: {b: {status: open, ranked: 10.05, displayed: 10.05}}
      nbbo: [10.05, 10.05]
