name: A quote routed for in full is out of the way while the reply travels
covers: [NMS-7, NMS-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.01}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.02}
  - together:
      - order: {id: first, venue: BZX, side: buy, qty: 100, price: 10.01, tif: ioc, route: true}
      - order: {id: second, venue: BZX, side: buy, qty: 100, price: 10.02, tif: ioc}
  - expect:
      routes: [{from: BZX, to: NASDAQ, qty: 100, price: 10.01}]
      trades:
        - {venue: BZX, price: 10.02, qty: 100, buy: second, exception: routed_sweep}
        - {venue: NASDAQ, price: 10.01, qty: 100, buy: first}
