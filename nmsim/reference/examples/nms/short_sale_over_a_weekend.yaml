name: Friday's restriction lasts through Monday
covers: [NMS-9]
symbol: {name: ABC, group: none, prev_close: 2.50}
date: 2016-11-04
steps:
  - report: {qty: 100, price: 2.25}
  - until: "2016-11-07 10:00"
  - quote: {venue: NASDAQ, bid: 2.20, ask: 2.30}
  - order: {id: s, venue: BZX, side: sell_short, qty: 100, price: 2.20}
  - expect:
      orders: {s: {ranked: 2.21, displayed: 2.21}}
