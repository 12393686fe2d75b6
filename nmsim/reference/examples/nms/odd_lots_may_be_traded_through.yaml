name: An away odd lot or hidden order stops nothing
covers: [NMS-2, NMS-3]
symbol: {name: ABC, group: none}
steps:
  - order: {id: odd, venue: EDGA, side: sell, qty: 50, price: 10.01}
  - order: {id: h, venue: NYSE, side: sell, qty: 500, price: 10.01, hidden: true}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.03}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.03, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.03, qty: 100, exceptions: []}]
