name: Until the SIP's bands arrive the NYSE rounds its own, in G2
covers: [NYSE-14]
symbol: {name: ABC, group: G2, prev_close: 10.15}
start: "09:29:00"
steps:
  - order: {id: inside, venue: NYSE, side: sell, qty: 100, price: 12.20}
  - order: {id: outside, venue: NYSE, side: sell, qty: 100, price: 12.25}
  - latency: {from: SIP, to: NYSE, latency: 2s}
  # The buy arrives a second after the opening, and a second before the SIP's bands.
  - together:
      - until: "09:30:01"
      - order: {id: b, venue: NYSE, side: buy, qty: 200, price: 12.50, tif: ioc}
  - expect:
      notices: [{kind: bands, venue: NYSE, rule: NYSE-14, high: 12.20}]
      trades: [{venue: NYSE, price: 12.20, qty: 100}]
