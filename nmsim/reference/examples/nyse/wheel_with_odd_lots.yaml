name: Participants are dealt round lots, and the book goes by time
covers: [NYSE-1]
symbol: {name: ABC, group: none}
steps:
  - order: {id: top, venue: NYSE, side: buy, qty: 100, price: 20.01}
  - order: {id: k1, venue: NYSE, side: buy, qty: 50, price: 20.00}
  - order: {id: k2, venue: NYSE, side: buy, qty: 300, price: 20.00}
  - order: {id: a, venue: NYSE, side: buy, qty: 300, price: 20.00, participant: FB_A, floor_quote: e}
  - order: {id: a2, venue: NYSE, side: buy, qty: 300, price: 20.00, participant: FB_A, floor_quote: e}
  - cancel: top
  - order: {id: s, venue: NYSE, side: sell, qty: 250, price: 20.00, tif: ioc}
  - expect:
      orders: {k1: {filled: 50}, k2: {filled: 100}, a: {filled: 100}, a2: {filled: 0}}
