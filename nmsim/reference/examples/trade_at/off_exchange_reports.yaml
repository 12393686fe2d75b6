name: A broker reports trades with exceptions that no order can cause
covers: [PILOT-9, PILOT-2, NMS-3, SIP-3]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - report: {qty: 100, price: 10.02, exception: negotiated}
  - expect:
      trades: [{venue: TRF, price: 10.02, qty: 100, exception: negotiated}]
  - report: {qty: 100, price: 9.90, exception: benchmark}
  - expect:
      trades:
        - {venue: TRF, price: 9.90, qty: 100, exception: benchmark, trade_through_exempt: true}
  - report: {qty: 100, price: 9.95, exception: stopped}
  - expect:
      trades: [{venue: TRF, price: 9.95, qty: 100, exception: stopped, trade_through_exempt: true}]
  - report: {qty: 100, price: 10.10, exception: non_regular_way}
  - expect:
      trades:
        - {venue: TRF, price: 10.10, qty: 100, exception: non_regular_way, trade_through_exempt: true}
  - report: {qty: 1, price: 10.05, exception: fractional}
  - expect:
      trades:
        - {venue: TRF, price: 10.05, qty: 1, exception: fractional, conditions: [I], trade_through_exempt: false}
  - report: {qty: 100, price: 10.00, exception: error_correction}
  - expect:
      trades: [{venue: TRF, price: 10.00, qty: 100, exception: error_correction}]
