name: A lone round lot sets the price when better bids leave
covers: [NYSE-2]
symbol: {name: ABC, group: none}
steps:
  - order: {id: top, venue: NYSE, side: buy, qty: 100, price: 20.01}
  - order: {id: odd, venue: NYSE, side: buy, qty: 50, price: 20.00, participant: DMM}
  - order: {id: setter, venue: NYSE, side: buy, qty: 500, price: 20.00}
  - cancel: top
  - order: {id: late, venue: NYSE, side: buy, qty: 500, price: 20.00, participant: FB_A, floor_quote: e}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 20.00, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 20.00, qty: 100, buy: setter}]
