name: The reference moves by 1% or more, and stands 30 seconds
covers: [SIP-4]
symbol: {name: ABC, group: none, prev_close: 20.00}
steps:
  - wait: 1m
  - report: {qty: 100, price: 20.10}
  - expect:
      bands: [18.00, 22.00]
  - report: {qty: 100, price: 20.50}
  - expect:
      bands: [18.27, 22.33]
  - report: {qty: 100, price: 21.50}
  - wait: 20s
  - expect:
      bands: [18.27, 22.33]
  - wait: 11s
  - expect:
      bands: [18.63, 22.77]
