name: Group Three has no g-Quotes and no Buy Minus/Zero Plus
covers: [NYSE-11]
symbol: {name: ABC, group: G3}
steps:
  - order: {id: g, venue: NYSE, side: buy, qty: 100, price: 10.00, participant: FB_A, floor_quote: g}
  - order: {id: z, venue: NYSE, side: buy, qty: 100, price: 10.00, buy_minus_zero_plus: true}
  - expect:
      orders: {g: {status: rejected, rule: NYSE-11}, z: {status: rejected, rule: NYSE-11}}
