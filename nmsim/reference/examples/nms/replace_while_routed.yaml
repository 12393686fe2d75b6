name: A limit cannot be pulled back while shares are away at the old one
covers: [NMS-10, NMS-12]
symbol: ABC
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - together:
      - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.05, route: true}
      - replace: {id: b, price: 10.01}
  - expect:
      reports: [{order: b, event: replace_rejected, rule: ORDER-3}]
      trades: [{venue: NASDAQ, price: 10.05, qty: 100}]
