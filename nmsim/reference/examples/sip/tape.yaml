name: Quotes, trades, bands, halts and the restriction reach the tape
covers: [SIP-1]
symbol: {name: ABC, group: none, prev_close: 2.50}
steps:
  - quote: {venue: NASDAQ, bid: 2.20, ask: 2.30}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 2.25}
  - expect:
      nbbo: [2.25, 2.30]
      bands: [2.00, 3.00]
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 2.25}
  - expect:
      notices: [{kind: short_sale_restriction}]
  - halt: ABC
  - expect:
      state: halted
