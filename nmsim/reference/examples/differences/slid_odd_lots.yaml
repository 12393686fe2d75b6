name: Two slid odd lots that make a round lot
covers: [DIFF-6, NMS-2]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.05, ask: 10.15}
  - order: {id: a, venue: EDGA, side: buy, qty: 50, price: 10.15}
  - order: {id: c, venue: EDGA, side: buy, qty: 50, price: 10.15}
  - expect:
      orders: {a: {ranked: 10.125, displayed: 10.10}, c: {ranked: 10.125, displayed: 10.10}}
