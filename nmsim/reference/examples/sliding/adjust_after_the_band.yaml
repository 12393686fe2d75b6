name: An order that a band pulled back slides afresh, to the quote that it then meets
covers: [BATS-9, SIP-5]
symbol: {name: ABC, prev_close: 20.00, listing: NASDAQ}
steps:
  - quote: {venue: ARCA, ask: 21.90}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 21.95, slide: adjust}
  - quote: {venue: ARCA, ask: 19.50}
  - report: {qty: 100, price: 19.00}
  - wait: 31s
  - expect:
      bands: [17.10, 20.90]
      orders: {b: {displayed: 19.49}}
  - quote: {venue: ARCA, ask: 19.60}
  - expect:
      orders: {b: {ranked: 19.50, displayed: 19.50}}
