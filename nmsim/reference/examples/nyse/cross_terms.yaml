name: Size, increment and the protected quotes limit a cross
covers: [NYSE-9, SIP-3]
symbol: {name: ABC, group: G2}
steps:
  - quote: {venue: NASDAQ, bid: 50.00, ask: 50.20}
  - cross: {id: small, venue: NYSE, qty: 3900, price: 50.00}
  - cross: {id: outside, venue: NYSE, qty: 10000, price: 50.25}
  - cross: {id: penny, venue: NYSE, qty: 10000, price: 50.07}
  - expect:
      orders:
        small: {status: rejected, rule: NYSE-9}
        outside: {status: rejected}
        penny: {status: rejected}
  - cross: {id: value, venue: NYSE, qty: 4000, price: 50.00}
  - expect:
      trades: [{venue: NYSE, price: 50.00, qty: 4000, conditions: [X]}]
      orders: {value: {status: filled}}
