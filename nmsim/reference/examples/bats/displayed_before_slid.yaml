name: An order displayed at a price comes before one only ranked there
covers: [BATS-1, BATS-9]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: slid, venue: BZX, side: buy, qty: 100, price: 10.05}
  - order: {id: shown, venue: BZX, side: buy, qty: 100, price: 10.05, iso: iso}
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.05, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.05, qty: 100, buy: shown}]
