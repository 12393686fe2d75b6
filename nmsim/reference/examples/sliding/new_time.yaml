name: Being shown at the locking price is a new arrival
covers: [BATS-9]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: slid, venue: BZX, side: buy, qty: 100, price: 10.05}
  - order: {id: iso, venue: BZX, side: buy, qty: 100, price: 10.05, iso: iso}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, buy: iso}]
