name: A market peg follows the far side, hidden
covers: [BATS-4]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.10}
  - order: {id: p, venue: EDGA, side: buy, qty: 100, price: 10.12, type: market_peg, offset: -0.02}
  - expect:
      orders: {p: {ranked: 10.08, displayed: null}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - expect:
      orders: {p: {ranked: 10.12}}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - order: {id: s, venue: EDGA, side: sell, qty: 100, price: 10.00, tif: ioc}
  - expect:
      trades: [{venue: EDGA, price: 10.03, qty: 100, buy: p}]
