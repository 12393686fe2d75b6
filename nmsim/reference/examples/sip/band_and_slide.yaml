name: An order held at the band still may not lock
covers: [SIP-5]
symbol: {name: ABC, group: none, prev_close: 20.00}
steps:
  - quote: {venue: NASDAQ, bid: 21.90, ask: 22.00}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 22.50}
  - expect:
      orders: {b: {ranked: 22.00, displayed: 21.99}}
