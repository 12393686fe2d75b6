name: Discretion stops at its price and at an away offer
covers: [BATS-8, NMS-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: d, venue: EDGA, side: buy, qty: 300, price: 10.00, discretion: 10.05}
  - expect:
      orders: {d: {ranked: 10.00, displayed: 10.00}}
  - order: {id: far, venue: EDGA, side: sell, qty: 100, price: 10.06, tif: ioc}
  - expect:
      trades: []
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.03}
  - order: {id: through, venue: EDGA, side: sell, qty: 100, price: 10.04, tif: ioc}
  - expect:
      trades: []
  - order: {id: near, venue: EDGA, side: sell, qty: 100, price: 10.02}
  - expect:
      trades: [{venue: EDGA, price: 10.02, qty: 100, buy: d}]
