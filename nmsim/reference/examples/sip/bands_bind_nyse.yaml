name: NYSE trades nothing outside the bands
covers: [SIP-5]
symbol: {name: ABC, group: none, prev_close: 20.00}
steps:
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 22.05}
  - order: {id: ioc, venue: NYSE, side: buy, qty: 100, price: 22.05, tif: ioc, iso: iso}
  - expect:
      trades: []
  - order: {id: day, venue: NYSE, side: buy, qty: 100, price: 22.10}
  - expect:
      trades: []
      orders: {day: {ranked: 22.00, displayed: 22.00}}
