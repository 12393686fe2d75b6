name: Hidden size trades without waiting for the replies
covers: [PILOT-7]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - quote: {venue: ARCA, bid: 10.00, ask: 10.05, bid_size: 100, ask_size: 200}
  - order: {id: h, venue: EDGA, side: sell, qty: 500, price: 10.05, hidden: true}
  - down: ARCA
  - order: {id: b, venue: EDGA, side: buy, qty: 500, price: 10.05, tif: ioc, route: true}
  - expect:
      routes:
        - {from: EDGA, to: NASDAQ, qty: 100, price: 10.05, iso: trade_at}
        - {from: EDGA, to: ARCA, qty: 200, price: 10.05, iso: trade_at}
      trades:
        - {venue: EDGA, price: 10.05, qty: 200, exception: routed_sweep}
        - {venue: NASDAQ, price: 10.05, qty: 100}
