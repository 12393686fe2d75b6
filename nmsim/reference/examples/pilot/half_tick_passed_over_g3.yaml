name: Nor can it in Group Three
covers: [PILOT-2, BATS-12]
symbol: {name: ABC, group: G3}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: hidden, venue: EDGA, side: buy, qty: 500, price: 10.10, hidden: true, min_qty: 500}
  # The offer is too small for the bid's minimum, so it is displayed opposite.
  - order: {id: shown, venue: EDGA, side: sell, qty: 100, price: 10.10}
  - order: {id: s, venue: EDGA, side: sell, qty: 500, price: 10.05, tif: ioc}
  - expect:
      trades: []
      orders: {hidden: {status: open, filled: 0}}
