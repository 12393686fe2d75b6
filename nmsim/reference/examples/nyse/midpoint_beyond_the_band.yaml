name: An MPL waits while the midpoint is beyond the band
covers: [NYSE-4, SIP-5]
symbol: {name: ABC, group: none, prev_close: 10.00}
steps:
  - quote: {venue: NASDAQ, bid: 10.95, ask: 11.25}
  - order: {id: mpl, venue: NYSE, side: buy, qty: 100, price: 11.50, type: midpoint_peg}
  - order: {id: s, venue: NYSE, side: sell, qty: 100, price: 10.95, tif: ioc}
  - expect:
      trades: []
  - quote: {venue: NASDAQ, bid: 10.95, ask: 11.01}
  - order: {id: t, venue: NYSE, side: sell, qty: 100, price: 10.95, tif: ioc}
  - expect:
      trades: [{venue: NYSE, price: 10.98, qty: 100, buy: mpl}]
