name: Price Adjust ranks where it shows, and moves once
covers: [BATS-9]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.08, slide: adjust}
  - expect:
      orders: {b: {ranked: 10.04, displayed: 10.04}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.07}
  - expect:
      orders: {b: {ranked: 10.05, displayed: 10.05}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - expect:
      orders: {b: {ranked: 10.05, displayed: 10.05}}
