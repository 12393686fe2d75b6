name: Without order protection venues trade through and lock
covers: [order_protection]
symbol: {name: ABC, group: none}
edition: nms-2026
order_protection: false
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.05}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, exceptions: []}]
  - order: {id: z, venue: BZX, side: buy, qty: 100, price: 10.02}
  - order: {id: n, venue: NYSE, side: buy, qty: 100, price: 10.03}
  - expect:
      orders: {z: {displayed: 10.02}, n: {displayed: 10.03}}
      nbbo: [10.03, 10.02]
