name: Short sales on NYSE under the restriction
covers: [NMS-9]
symbol: {name: ABC, group: none, prev_close: 2.50}
steps:
  - quote: {venue: NASDAQ, bid: 2.20, ask: 2.30}
  - report: {qty: 100, price: 2.26}
  - order: {id: free, venue: NYSE, side: sell_short, qty: 100, price: 2.25}
  - cancel: free
  - report: {qty: 100, price: 2.25}
  - expect:
      notices: [{kind: short_sale_restriction, rule: NMS-9}]
  - order: {id: bid, venue: NYSE, side: buy, qty: 300, price: 2.22}
  - order: {id: ioc, venue: NYSE, side: sell_short, qty: 100, price: 2.22, tif: ioc}
  - expect:
      orders: {ioc: {status: cancelled, filled: 0}}
  - order: {id: day, venue: NYSE, side: sell_short, qty: 100, price: 2.20}
  - expect:
      trades: []
      orders: {day: {status: open, displayed: 2.23}}
  - order: {id: exempt, venue: NYSE, side: sell_short_exempt, qty: 100, price: 2.22, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 2.22, qty: 100}]
  - order: {id: long, venue: NYSE, side: sell, qty: 100, price: 2.22, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 2.22, qty: 100}]
  - cancel: bid
  - expect:
      orders: {day: {displayed: 2.21}}
