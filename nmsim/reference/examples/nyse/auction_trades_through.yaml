name: An auction is free of Rule 611 and Trade-at
covers: [NYSE-16, NMS-3, PILOT-9]
symbol: {name: ABC, group: G3, prev_close: 10.00}
start: "09:20:00"
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: b, venue: NYSE, side: buy, qty: 100, price: 10.10, hidden: true}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.10}
  - until: "09:30:01"
  - expect:
      trades:
        - {venue: NYSE, price: 10.10, qty: 100, exception: auction, trade_through_exempt: true}
