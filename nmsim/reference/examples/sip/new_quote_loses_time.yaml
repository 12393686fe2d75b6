name: A new quote loses its time on both sides
covers: [SIP-2]
symbol: {name: ABC, group: none}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.05}
  - quote: {venue: ARCA, bid: 10.00, ask: 10.05}
  - expect:
      nbbo_venues: [NASDAQ, NASDAQ]
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.06}
  - expect:
      nbbo_venues: [ARCA, ARCA]
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.06, bid_size: 200, ask_size: 900}
  - expect:
      nbbo_venues: [NASDAQ, ARCA]
