name: Held market orders come after the display and the routes
covers: [NYSE-6, SIP-5]
symbol: {name: ABC, group: G3, prev_close: 10.00}
steps:
  - quote: {venue: NASDAQ, bid: 11.00, ask: 11.10}
  - order: {id: h, venue: NYSE, side: buy, qty: 100, price: 11.00, hidden: true}
  - order: {id: d, venue: NYSE, side: buy, qty: 100, price: 11.00}
  - order: {id: m1, venue: NYSE, side: buy, qty: 100, type: market}
  - order: {id: m2, venue: NYSE, side: buy, qty: 100, type: market}
  - expect:
      orders: {m1: {status: open, displayed: null}, m2: {status: open}}
  - order: {id: s, venue: NYSE, side: sell, qty: 500, price: 11.00, tif: ioc, route: true}
  - expect:
      routes: [{from: NYSE, to: NASDAQ, qty: 100, price: 11.00, iso: trade_at}]
      trades:
        - {venue: NYSE, price: 11.00, qty: 100, buy: d}
        - {venue: NYSE, price: 11.00, qty: 100, buy: m1}
        - {venue: NYSE, price: 11.00, qty: 100, buy: m2}
        - {venue: NYSE, price: 11.00, qty: 100, buy: h}
        - {venue: NASDAQ, price: 11.00, qty: 100}
