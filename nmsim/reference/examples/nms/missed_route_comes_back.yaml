name: Shares that miss are handled as a new arrival
covers: [NMS-12]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - together:
      - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.03, route: true}
      - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - expect:
      routes: [{from: BZX, to: NASDAQ, qty: 100, price: 10.02}]
      trades: []
      orders: {b: {status: open, leaves: 100, displayed: 10.03}}
