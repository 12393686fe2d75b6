name: A retail order takes midpoint, RPI and displayed size by price
covers: [NYSE-5]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: m, venue: NYSE, side: buy, qty: 100, type: midpoint_peg}
  - order: {id: r, venue: NYSE, side: buy, qty: 100, price: 10.005, type: rpi}
  - order: {id: d, venue: NYSE, side: buy, qty: 100, price: 10.00}
  - order: {id: s, venue: NYSE, side: sell, qty: 300, price: 10.00, tif: ioc, retail: true}
  - expect:
      trades:
        - {venue: NYSE, price: 10.025, qty: 100}
        - {venue: NYSE, price: 10.005, qty: 100}
        - {venue: NYSE, price: 10.00, qty: 100}
