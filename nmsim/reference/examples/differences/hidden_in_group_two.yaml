name: Outside Group Three it keeps its price
covers: [DIFF-5]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: z, venue: BZX, side: buy, qty: 100, price: 10.15, hidden: true}
  - expect:
      orders: {z: {ranked: 10.15}}
