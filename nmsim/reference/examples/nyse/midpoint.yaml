name: An MPL order trades at the midpoint or not at all
covers: [NYSE-4]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: m, venue: NYSE, side: buy, qty: 300, price: 10.04, type: midpoint_peg}
  - order: {id: beyond, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: []
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: within, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.025, qty: 100, exception: midpoint}]
  - quote: {venue: ARCA, bid: 9.95, ask: 10.00}
  - order: {id: locked, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: []
  - quote: {venue: ARCA, bid: 9.95, ask: 9.98}
  - order: {id: crossed, venue: NYSE, side: sell, qty: 100, price: 9.95, tif: ioc}
  - expect:
      trades: []
