name: Displayed size first, then hidden size on parity
covers: [NYSE-1]
symbol: {name: ABC, group: none}
steps:
  - order: {id: h1, venue: NYSE, side: buy, qty: 200, price: 20.00, hidden: true}
  - order: {id: h2, venue: NYSE, side: buy, qty: 200, price: 20.00, hidden: true}
  - order: {id: broker, venue: NYSE, side: buy, qty: 200, price: 20.00, hidden: true, participant: FB_A, floor_quote: e}
  - order: {id: shown, venue: NYSE, side: buy, qty: 100, price: 20.00, participant: DMM}
  - order: {id: s, venue: NYSE, side: sell, qty: 500, price: 20.00, tif: ioc}
  - expect:
      orders: {shown: {filled: 100}, h1: {filled: 200}, broker: {filled: 200}, h2: {filled: 0}}
