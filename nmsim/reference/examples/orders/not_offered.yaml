name: A venue rejects an instruction that it does not offer
covers: [ORDER-2]
symbol: {name: ABC, group: none}
steps:
  - order: {id: post, venue: NYSE, side: buy, qty: 100, price: 10.00, post_only: true}
  - order: {id: retail, venue: BZX, side: buy, qty: 100, price: 10.001, type: rpi}
  - expect:
      orders: {post: {status: rejected, rule: ORDER-2}, retail: {status: rejected, rule: ORDER-2}}
