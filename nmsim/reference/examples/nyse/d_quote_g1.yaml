name: In G1 away quotes switch discretion off
covers: [NYSE-12]
symbol: {name: ABC, group: G1}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.15}
  - order: {id: d, venue: NYSE, side: buy, qty: 300, price: 10.05, participant: FB_A, floor_quote: d, discretion: 10.15}
  - order: {id: at_offer, venue: NYSE, side: sell, qty: 100, price: 10.15, tif: ioc}
  - expect:
      trades: []
  - order: {id: inside, venue: NYSE, side: sell, qty: 100, price: 10.10, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.10, qty: 100, buy: d}]
  - quote: {venue: ARCA, bid: 10.05, ask: 10.20}
  - order: {id: matched, venue: NYSE, side: sell, qty: 100, price: 10.10, tif: ioc}
  - expect:
      trades: []
