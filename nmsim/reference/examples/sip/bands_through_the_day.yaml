name: Bands are doubled at both ends of the day
covers: [SIP-4]
symbol: {name: ABC, group: none, prev_close: 20.00}
start: "09:29:00"
steps:
  - wait: 1s
  - expect:
      bands: null
  - until: "09:30:01"
  - expect:
      bands: [16.00, 24.00]
  - until: "09:45:01"
  - expect:
      bands: [18.00, 22.00]
  - until: "15:35:01"
  - expect:
      bands: [16.00, 24.00]
  - until: "16:00:01"
  - expect:
      bands: null
