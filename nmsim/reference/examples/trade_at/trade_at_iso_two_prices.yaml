name: A Trade-at ISO takes hidden size at every price to its limit
covers: [PILOT-5, SIP-3]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - quote: {venue: ARCA, bid: 10.00, ask: 10.10}
  - order: {id: a, venue: EDGA, side: sell, qty: 100, price: 10.05, hidden: true}
  - order: {id: c, venue: EDGA, side: sell, qty: 100, price: 10.10, hidden: true}
  - order: {id: b, venue: EDGA, side: buy, qty: 200, price: 10.10, tif: ioc, iso: trade_at}
  - expect:
      trades:
        - {venue: EDGA, price: 10.05, qty: 100, exception: trade_at_iso, conditions: [F]}
        - {venue: EDGA, price: 10.10, qty: 100, exception: trade_at_iso}
