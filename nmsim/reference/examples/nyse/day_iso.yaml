name: A Day ISO is a Trade-at ISO on entry, then rests
covers: [NYSE-7, NYSE-8]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: h, venue: NYSE, side: sell, qty: 100, price: 10.05, hidden: true}
  - order: {id: ioc, venue: NYSE, side: buy, qty: 100, price: 10.05, tif: ioc, iso: iso}
  - expect:
      trades: []
  - order: {id: day, venue: NYSE, side: buy, qty: 200, price: 10.05, iso: iso}
  - expect:
      trades: [{venue: NYSE, price: 10.05, qty: 100, buy: day}]
      orders: {day: {status: open, displayed: 10.05}}
