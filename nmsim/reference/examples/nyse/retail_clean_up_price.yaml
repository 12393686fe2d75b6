name: RPI fills all print at the price that completes the order
covers: [NYSE-5]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: r1, venue: NYSE, side: buy, qty: 100, price: 10.003, type: rpi}
  - order: {id: r2, venue: NYSE, side: buy, qty: 100, price: 10.002, type: rpi}
  - order: {id: r3, venue: NYSE, side: buy, qty: 100, price: 10.001, type: rpi}
  - expect:
      orders: {r1: {status: open, displayed: null}}
  - order: {id: s, venue: NYSE, side: sell, qty: 200, price: 10.00, tif: ioc, retail: true}
  - expect:
      trades:
        - {venue: NYSE, price: 10.002, qty: 100, buy: r1, exception: retail}
        - {venue: NYSE, price: 10.002, qty: 100, buy: r2}
  - quote: {venue: NASDAQ, bid: 10.01, ask: 10.05}
  - order: {id: behind, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc, retail: true}
  - expect:
      trades: []
