name: The turn passes to the next participant when one is done
covers: [NYSE-1]
symbol: {name: ABC, group: none}
steps:
  - order: {id: top, venue: NYSE, side: buy, qty: 100, price: 20.01}
  - order: {id: a, venue: NYSE, side: buy, qty: 300, price: 20.00, participant: FB_A, floor_quote: e}
  - order: {id: c, venue: NYSE, side: buy, qty: 100, price: 20.00, participant: FB_C, floor_quote: e}
  - order: {id: d, venue: NYSE, side: buy, qty: 300, price: 20.00, participant: DMM}
  - cancel: top
  - order: {id: first, venue: NYSE, side: sell, qty: 200, price: 20.00, tif: ioc}
  - order: {id: late, venue: NYSE, side: buy, qty: 100, price: 20.00}
  - order: {id: second, venue: NYSE, side: sell, qty: 200, price: 20.00, tif: ioc}
  - expect:
      orders: {a: {filled: 100}, c: {filled: 100}, d: {filled: 100}, late: {filled: 100}}
