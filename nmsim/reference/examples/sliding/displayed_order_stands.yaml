name: An order that an away quote locks later is not moved
covers: [BATS-9, NMS-4]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.05, slide: multiple}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - expect:
      orders: {b: {ranked: 10.05, displayed: 10.05}}
      nbbo: [10.05, 10.05]
