name: A venue whose own offer was passed over cannot mark a child at that price Trade-at
covers: [ROUTER-2, NMS-12]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - quote: {venue: ARCA, bid: 9.90, ask: 10.00}
  # Displayed at 10.05 and ranked at 10.00, where NASDAQ's bid keeps it from trading.
  - order: {id: s, venue: EDGA, side: sell, qty: 700, price: 10.00}
  - order: {id: b, venue: EDGA, side: buy, qty: 200, price: 10.10, tif: ioc, route: true}
  - expect:
      routes: [{to: ARCA, price: 10.00, iso: trade_at}, {to: NASDAQ, price: 10.05, iso: iso}]
