name: With no away quote at the price, hidden size trades
covers: [PILOT-3]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: r, venue: BZX, side: sell, qty: 300, price: 10.05, display_qty: 100}
  - order: {id: b, venue: BZX, side: buy, qty: 300, price: 10.05, tif: ioc}
  - expect:
      orders: {b: {status: filled}}
