name: Band widths by tier and previous close
covers: [SIP-4]
symbols:
  - {name: ONE, prev_close: 20.00, tier: 1}
  - {name: TWO, prev_close: 3.01}
  - {name: THREE, prev_close: 3.00}
  - {name: LOW, prev_close: 0.50}
  - {name: TINY, prev_close: 0.16}
steps:
  - wait: 1s
  - expect:
      symbol: ONE
      bands: [19.00, 21.00]
  - expect:
      symbol: TWO
      bands: [2.71, 3.31]
  - expect:
      symbol: THREE
      bands: [2.40, 3.60]
  - expect:
      symbol: LOW
      bands: [0.35, 0.65]
  - expect:
      symbol: TINY
      bands: [0.04, 0.28]
