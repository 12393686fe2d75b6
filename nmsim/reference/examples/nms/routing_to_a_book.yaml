name: A child trades on another venue's book under its parent's id
covers: [NMS-12]
symbol: {name: ABC, group: none}
steps:
  - order: {id: h, venue: NYSE, side: sell, qty: 100, price: 10.01, hidden: true}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.02}
  - order: {id: b, venue: EDGA, side: buy, qty: 100, price: 10.02, tif: ioc, route: true}
  - expect:
      routes: [{from: EDGA, to: NYSE, qty: 100, price: 10.02, iso: iso}]
      trades: [{venue: NYSE, price: 10.01, qty: 100, buy: b, sell: h}]
