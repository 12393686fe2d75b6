name: A child that arrives before the news of the reopening is sent again
covers: [NMS-12, ORDER-6]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - halt: ABC
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 10.10, route: true}
  - resume: ABC
  - expect:
      trades: [{venue: NASDAQ, price: 10.10, qty: 100, buy: b}]
