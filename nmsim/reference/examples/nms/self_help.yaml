name: A venue disregards one that does not answer, until it does
covers: [NMS-6, NMS-3]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.01, bid_size: 100, ask_size: 300}
  - order: {id: s, venue: BZX, side: sell, qty: 300, price: 10.02}
  - down: NASDAQ
  - order: {id: probe, venue: BZX, side: buy, qty: 100, price: 10.01, tif: ioc, route: true}
  - expect:
      routes: [{from: BZX, to: NASDAQ, qty: 100, price: 10.01}]
  - wait: 900ms
  - order: {id: early, venue: BZX, side: buy, qty: 100, price: 10.02, tif: ioc}
  - expect:
      trades: []
  - wait: 200ms
  - expect:
      notices: [{kind: self_help, venue: NASDAQ, rule: NMS-6}]
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.02, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.02, qty: 100, exception: self_help}]
  # EDGA sent nothing, so it still honours the quote.
  - order: {id: e, venue: EDGA, side: sell, qty: 100, price: 10.02}
  - order: {id: other, venue: EDGA, side: buy, qty: 100, price: 10.02, tif: ioc}
  - expect:
      trades: []
  - up: NASDAQ
  - expect:
      notices: [{kind: self_help_over, venue: NASDAQ}]
  - order: {id: after, venue: BZX, side: buy, qty: 100, price: 10.02, tif: ioc}
  - expect:
      trades: []
