name: RPI resting does not block or trade with a plain offer
covers: [NYSE-5]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: r, venue: NYSE, side: buy, qty: 100, price: 10.03, type: rpi}
  - order: {id: o, venue: NYSE, side: sell, qty: 100, price: 10.02}
  - expect:
      trades: []
      orders: {o: {displayed: 10.02}}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc, retail: true}
  - expect:
      trades: []
