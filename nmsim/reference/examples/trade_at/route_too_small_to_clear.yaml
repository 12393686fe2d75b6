name: Hidden size waits when the children cannot cover the quotes
covers: [PILOT-7, ROUTER-2]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05, bid_size: 100, ask_size: 500}
  - order: {id: d, venue: EDGA, side: sell, qty: 100, price: 10.05}
  - order: {id: h, venue: EDGA, side: sell, qty: 500, price: 10.05, hidden: true}
  - order: {id: b, venue: EDGA, side: buy, qty: 400, price: 10.05, tif: ioc, route: true}
  - expect:
      routes: [{from: EDGA, to: NASDAQ, qty: 300, price: 10.05, iso: iso}]
      trades:
        - {venue: EDGA, price: 10.05, qty: 100, sell: d, exception: display}
        - {venue: NASDAQ, price: 10.05, qty: 300}
