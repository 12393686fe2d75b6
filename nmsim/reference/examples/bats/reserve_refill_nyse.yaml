name: A display under a round lot refills on NYSE, at the back
covers: [BATS-1]
symbol: {name: ABC, group: none}
steps:
  - order: {id: top, venue: NYSE, side: buy, qty: 100, price: 10.01}
  - order: {id: r, venue: NYSE, side: buy, qty: 1000, price: 10.00, display_qty: 200}
  - order: {id: d, venue: NYSE, side: buy, qty: 100, price: 10.00}
  - cancel: top
  - order: {id: first, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.00, qty: 100, buy: r}]
  - order: {id: second, venue: NYSE, side: sell, qty: 50, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.00, qty: 50, buy: r}]
  - order: {id: third, venue: NYSE, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.00, qty: 100, buy: d}]
