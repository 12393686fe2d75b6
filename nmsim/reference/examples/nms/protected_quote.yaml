name: Only displayed round lots are protected
covers: [NMS-2]
symbol: {name: ABC, group: none}
steps:
  - order: {id: hidden, venue: BZX, side: buy, qty: 500, price: 10.04, hidden: true}
  - order: {id: odd, venue: BZX, side: buy, qty: 99, price: 10.03}
  - order: {id: r, venue: BZX, side: buy, qty: 1000, price: 10.02, display_qty: 100}
  - order: {id: more, venue: BZX, side: buy, qty: 150, price: 10.02}
  - expect:
      bbo: {BZX: [10.02, null]}
  # The quote is 200 shares: 250 displayed, rounded down.
  - order: {id: p, venue: ROUTER, side: sell, qty: 200, price: 10.02, tif: ioc}
  - expect:
      routes: [{from: ROUTER, to: BZX, qty: 200, price: 10.02}]
      trades: [{venue: BZX, price: 10.04, qty: 200, buy: hidden}]
