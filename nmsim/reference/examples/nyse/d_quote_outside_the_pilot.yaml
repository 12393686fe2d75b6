name: Discretion is limited in shares, and ranks as hidden size
covers: [NYSE-12]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: d, venue: NYSE, side: buy, qty: 500, price: 10.00, participant: FB_A, floor_quote: d, discretion: 10.05, discretion_qty: 200}
  - order: {id: k, venue: NYSE, side: buy, qty: 100, price: 10.02}
  - order: {id: first, venue: NYSE, side: sell, qty: 200, price: 10.02, tif: ioc}
  - expect:
      trades:
        - {venue: NYSE, price: 10.02, qty: 100, buy: k}
        - {venue: NYSE, price: 10.02, qty: 100, buy: d}
  - order: {id: second, venue: NYSE, side: sell, qty: 200, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.05, qty: 100, buy: d}]
