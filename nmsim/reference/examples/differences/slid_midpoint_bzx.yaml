name: A slid order on BZX in Group Three
covers: [DIFF-6]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: b, venue: BZX, side: buy, qty: 200, price: 10.25}
  # Its own display is the best bid, so the midpoint is of 10.15 and 10.20.
  - expect:
      orders: {b: {ranked: 10.175, displayed: 10.15}}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.15, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.175, qty: 100, exception: midpoint}]
  - cancel: b
  - order: {id: odd, venue: BZX, side: buy, qty: 50, price: 10.20}
  - expect:
      orders: {odd: {ranked: 10.15, displayed: 10.15}}
