name: The setter gets a round lot of every execution first
covers: [NYSE-2]
symbol: {name: ABC, group: none}
steps:
  - order: {id: setter, venue: NYSE, side: buy, qty: 300, price: 20.00, participant: FB_A, floor_quote: e}
  - order: {id: k, venue: NYSE, side: buy, qty: 1000, price: 20.00}
  - order: {id: first, venue: NYSE, side: sell, qty: 100, price: 20.00, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 20.00, qty: 100, buy: setter}]
  - order: {id: second, venue: NYSE, side: sell, qty: 100, price: 20.00, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 20.00, qty: 100, buy: setter}]
