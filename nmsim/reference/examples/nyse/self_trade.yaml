name: STPN cancels the new order and STPO the old
covers: [NYSE-10]
symbol: {name: ABC, group: none}
steps:
  - order: {id: own, venue: NYSE, side: sell, qty: 100, price: 10.05, mpid: AAAA, stp: cancel_newest}
  - order: {id: other, venue: NYSE, side: sell, qty: 100, price: 10.06}
  - order: {id: newest, venue: NYSE, side: buy, qty: 100, price: 10.06, mpid: AAAA, stp: cancel_newest}
  - expect:
      trades: []
      orders: {newest: {status: cancelled, rule: NYSE-10}, own: {status: open}}
  - order: {id: oldest, venue: NYSE, side: buy, qty: 100, price: 10.06, mpid: AAAA, stp: cancel_oldest}
  - expect:
      trades: [{venue: NYSE, price: 10.06, qty: 100}]
      orders: {own: {status: cancelled, rule: NYSE-10}}
  - order: {id: both, venue: NYSE, side: buy, qty: 100, price: 10.00, mpid: AAAA, stp: cancel_both}
  - expect:
      orders: {both: {status: rejected}}
