name: A market maker peg that re-pegs while held at its limit measures drift from the new peg
covers: [BATS-6]
symbol: {name: ABC, tier: 1}
steps:
  - quote: {venue: NASDAQ, bid: 10.00}
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 9.20, type: market_maker_peg}
  - quote: {venue: NASDAQ, bid: 11.00}  # it would go to 10.12
  - expect: {orders: {b: {displayed: 9.20}}}
  - quote: {venue: NASDAQ, bid: 9.90}
  - expect: {orders: {b: {displayed: 9.11}}}
