name: EDGA pays to remove, so a Post Only always does
covers: [BATS-11, BATS-16]
symbol: {name: ABC, group: none}
steps:
  - order: {id: s, venue: EDGA, side: sell, qty: 100, price: 10.05}
  - order: {id: b, venue: EDGA, side: buy, qty: 100, price: 10.05, post_only: true}
  - expect:
      trades: [{venue: EDGA, price: 10.05, qty: 100, taker: b, buy_fee: -0.02, sell_fee: 0.05}]
