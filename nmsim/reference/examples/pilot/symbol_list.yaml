name: Groups and listings come from FINRA's list
covers: [PILOT-1]
symbol_files: [pilot_list.txt]
symbols: [AGM A, ZZZC]
steps:
  - order: {id: nickel, symbol: AGM.A, venue: BZX, side: buy, qty: 100, price: 10.01}
  - order: {id: penny, symbol: ZZZC, venue: BZX, side: buy, qty: 100, price: 10.01}
  - expect:
      symbol: ZZZC
      orders: {nickel: {status: rejected, rule: PILOT-1}, penny: {status: open}}
