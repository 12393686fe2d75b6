name: At one price the larger quote is served first
covers: [ROUTER-1]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02, bid_size: 100, ask_size: 200}
  - quote: {venue: ARCA, bid: 10.00, ask: 10.02, bid_size: 100, ask_size: 300}
  - order: {id: s, venue: EDGA, side: sell, qty: 100, price: 10.01}
  - order: {id: p, venue: ROUTER, side: buy, qty: 500, price: 10.05, tif: ioc}
  - expect:
      routes:
        - {from: ROUTER, to: EDGA, qty: 100, price: 10.01, iso: iso}
        - {from: ROUTER, to: ARCA, qty: 300, price: 10.02, iso: iso}
        - {from: ROUTER, to: NASDAQ, qty: 100, price: 10.02, iso: iso}
      orders: {p: {status: filled}}
