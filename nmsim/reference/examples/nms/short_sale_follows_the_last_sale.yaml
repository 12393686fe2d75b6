name: A restricted short sale that follows the last sale is displayed at a new price below the NBB
covers: [NMS-9, NYSE-11]
symbol: {name: ABC, prev_close: 15.00}
order_protection: false
steps:
  - report: {qty: 100, price: 13.50}
  - quote: {venue: NASDAQ, bid: 13.60, ask: 14.50}
  - order: {id: s, venue: NYSE, side: sell_short, qty: 300, price: 13.85, buy_minus_zero_plus: true}
  - quote: {venue: NASDAQ, bid: 14.20, ask: 14.50}
  - report: {qty: 100, price: 13.95}
  - expect: {orders: {s: {displayed: 14.21}}}
