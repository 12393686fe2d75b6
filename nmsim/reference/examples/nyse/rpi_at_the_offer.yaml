name: An RPI may improve all the way to the other side's quote, and is passed over beyond it
covers: [NYSE-5]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: rpi, venue: NYSE, side: buy, qty: 200, price: 10.02, type: rpi}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc, retail: true}
  - expect:
      trades: [{venue: NYSE, price: 10.02, qty: 100, exception: retail}]
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.01}
  - order: {id: t, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc, retail: true}
  - expect:
      trades: []
