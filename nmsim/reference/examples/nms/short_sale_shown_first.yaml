name: A short sale first shown above the bid may trade when the bid reaches it
covers: [NMS-9]
symbol: {name: ABC, group: none, prev_close: 2.50}
steps:
  - quote: {venue: NASDAQ, bid: 2.20, ask: 2.30}
  - report: {qty: 100, price: 2.25}
  - order: {id: shown, venue: BZX, side: sell_short, qty: 100, price: 2.24}
  - order: {id: hidden, venue: BZX, side: sell_short, qty: 100, price: 2.24, hidden: true}
  - quote: {venue: NASDAQ, bid: 2.24, ask: 2.30}
  - order: {id: b, venue: BZX, side: buy, qty: 200, price: 2.24, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 2.24, qty: 100, sell: shown}]
      orders: {hidden: {status: open, filled: 0}}
