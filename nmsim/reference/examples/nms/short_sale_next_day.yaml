name: The restriction lasts through the next day
covers: [NMS-9]
symbol: {name: ABC, group: none, prev_close: 2.50}
date: 2016-11-01
steps:
  - report: {qty: 100, price: 2.25}
  - until: "2016-11-02 10:00"
  - quote: {venue: NASDAQ, bid: 2.20, ask: 2.30}
  - order: {id: second, venue: BZX, side: sell_short, qty: 100, price: 2.20}
  - expect:
      orders: {second: {ranked: 2.21, displayed: 2.21}}
  - until: "2016-11-03 10:00"
  - quote: {venue: NASDAQ, bid: 2.20, ask: 2.30}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 2.22}
  - order: {id: third, venue: BZX, side: sell_short, qty: 100, price: 2.22}
  - expect:
      trades: [{venue: BZX, price: 2.22, qty: 100, sell: third}]
