name: A crossed market lifts Rule 611
covers: [NMS-3, SIP-2]
symbol: {name: ABC, group: none}
steps:
  - order: {id: s, venue: BZX, side: sell, qty: 100, price: 10.08}
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.02}
  - quote: {venue: ARCA, bid: 10.04, ask: 10.10}
  - expect:
      nbbo: [10.04, 10.02]
  - order: {id: b, venue: BZX, side: buy, qty: 100, price: 10.08, tif: ioc}
  - expect:
      trades: [{venue: BZX, price: 10.08, qty: 100, exception: crossed, trade_through_exempt: true}]
