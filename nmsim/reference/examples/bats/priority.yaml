name: Six classes of interest at one price, entered in reverse
covers: [BATS-1]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: disc, venue: BZX, side: buy, qty: 100, price: 9.99, discretion: 10.00}
  - order: {id: reserve, venue: BZX, side: buy, qty: 200, price: 10.00, display_qty: 100}
  - order: {id: mid, venue: BZX, side: buy, qty: 100, price: 10.00, type: midpoint_peg}
  - order: {id: peg, venue: BZX, side: buy, qty: 100, type: primary_peg, hidden: true}
  - order: {id: hidden, venue: BZX, side: buy, qty: 100, price: 10.00, hidden: true}
  - order: {id: shown, venue: BZX, side: buy, qty: 100, price: 10.00}
  - order: {id: s, venue: BZX, side: sell, qty: 700, price: 10.00, tif: ioc}
  - expect:
      trades:
        - {venue: BZX, price: 10.00, qty: 100, buy: reserve}
        - {venue: BZX, price: 10.00, qty: 100, buy: shown}
        - {venue: BZX, price: 10.00, qty: 100, buy: hidden}
        - {venue: BZX, price: 10.00, qty: 100, buy: peg}
        - {venue: BZX, price: 10.00, qty: 100, buy: mid}
        - {venue: BZX, price: 10.00, qty: 100, buy: reserve}
        - {venue: BZX, price: 10.00, qty: 100, buy: disc}
