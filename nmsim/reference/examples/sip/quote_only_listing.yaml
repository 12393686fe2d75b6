name: A stock listed on a quote-only venue opens and pauses by the clock
covers: [SIP-5, NMS-11]
symbol: {name: ABC, group: none, prev_close: 20.00, listing: NASDAQ}
start: "09:29:00"
steps:
  - wait: 1s
  - expect:
      state: pre_open
  - until: "10:00:00"
  - expect:
      state: open
  - quote: {venue: NASDAQ, bid: 22.00, ask: 22.10}
  - wait: 16s
  - expect:
      state: paused
  - quote: {venue: NASDAQ, bid: 21.00, ask: 21.10}
  - wait: 5m
  - expect:
      state: open
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 21.10, tif: ioc, route: true}
  - expect:
      trades: [{venue: NASDAQ, price: 21.10, qty: 100}]
  - until: "16:00:01"
  - expect:
      state: closed
