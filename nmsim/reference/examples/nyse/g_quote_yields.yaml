name: A g-Quote yields even to hidden size
covers: [NYSE-11]
symbol: {name: ABC, group: G2}
steps:
  - order: {id: g, venue: NYSE, side: buy, qty: 100, price: 10.00, participant: FB_A, floor_quote: g}
  - order: {id: h, venue: NYSE, side: buy, qty: 100, price: 10.00, hidden: true}
  - order: {id: k, venue: NYSE, side: buy, qty: 100, price: 10.00}
  - order: {id: s, venue: NYSE, side: sell, qty: 300, price: 10.00, tif: ioc}
  - expect:
      trades:
        - {venue: NYSE, price: 10.00, qty: 100, buy: k}
        - {venue: NYSE, price: 10.00, qty: 100, buy: h}
        - {venue: NYSE, price: 10.00, qty: 100, buy: g}
