name: The fee test applies under a dollar too
covers: [OPT-2, BATS-16]
symbol: {name: XYZ_C10, kind: option, penny: true}
steps:
  - order: {id: s, venue: BZX_OPT, side: sell, qty: 10, price: 0.50}
  - order: {id: same, venue: BZX_OPT, side: buy, qty: 5, price: 0.50, post_only: true}
  - expect:
      trades: []
      orders: {same: {status: cancelled}}
  # A cent is $1.00 a contract, more than the $0.75 of fee and lost rebate.
  - order: {id: better, venue: BZX_OPT, side: buy, qty: 4, price: 0.51, post_only: true}
  - expect:
      trades: [{venue: BZX_OPT, price: 0.50, qty: 4, buy_fee: 2.00, sell_fee: -1.00}]
