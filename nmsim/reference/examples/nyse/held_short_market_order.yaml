name: A short market order is held above the bid
covers: [NYSE-6, NMS-9]
symbol: {name: ABC, group: G3, prev_close: 2.50}
steps:
  - quote: {venue: NASDAQ, bid: 2.20, ask: 2.35}
  - report: {qty: 100, price: 2.25}
  - order: {id: m, venue: NYSE, side: sell_short, qty: 100, type: market}
  - expect:
      orders: {m: {status: open, displayed: null}}
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 2.25, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 2.25, qty: 100, sell: m}]
