name: What each side pays for 100 shares
covers: [BATS-16]
symbol: {name: ABC, group: none}
steps:
  - order: {id: zs, venue: BZX, side: sell, qty: 100, price: 10.00}
  - order: {id: zb, venue: BZX, side: buy, qty: 100, price: 10.00}
  - expect:
      trades: [{venue: BZX, buy_fee: 0.30, sell_fee: -0.20}]
  - order: {id: as, venue: EDGA, side: sell, qty: 100, price: 10.00}
  - order: {id: ab, venue: EDGA, side: buy, qty: 100, price: 10.00}
  - expect:
      trades: [{venue: EDGA, buy_fee: -0.02, sell_fee: 0.05}]
  - order: {id: ns, venue: NYSE, side: sell, qty: 100, price: 10.00}
  - order: {id: nb, venue: NYSE, side: buy, qty: 100, price: 10.00}
  - expect:
      trades: [{venue: NYSE, buy_fee: 0.275, sell_fee: -0.14}]
