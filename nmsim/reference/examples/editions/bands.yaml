name: Bands double only at the close, and not for most of tier 2
covers: [nms-2026, SIP-4]
symbols:
  - {name: ONE, prev_close: 20.00, tier: 1}
  - {name: TWO, prev_close: 20.00}
  - {name: LOW, prev_close: 3.00}
edition: nms-2026
start: "09:35:00"
steps:
  - wait: 1s
  - expect:
      symbol: ONE
      bands: [19.00, 21.00]
  - until: "15:36:00"
  - expect:
      symbol: ONE
      bands: [18.00, 22.00]
  - expect:
      symbol: TWO
      bands: [18.00, 22.00]
  - expect:
      symbol: LOW
      bands: [1.80, 4.20]
