name: Which of four order types each venue takes in group C
covers: [DIFF-1, DIFF-2, DIFF-3, DIFF-4]
symbol: {name: ABC, group: C}
steps:
  - quote: {venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: bzx_market, venue: BZX, side: buy, qty: 100, type: market_peg}
  - order: {id: bzx_alt, venue: BZX, side: buy, qty: 100, type: midpoint_peg, alt_peg: true}
  - order: {id: bzx_discretion, venue: BZX, side: buy, qty: 100, price: 10.00, discretion: 10.05}
  - order: {id: bzx_supplemental, venue: BZX, side: buy, qty: 100, type: supplemental_peg}
  - expect:
      orders:
        bzx_market: {status: open}
        bzx_alt: {status: open}
        bzx_discretion: {status: rejected}
        bzx_supplemental: {status: open}
  - order: {id: edga_market, venue: EDGA, side: buy, qty: 100, type: market_peg}
  - order: {id: edga_alt, venue: EDGA, side: buy, qty: 100, type: midpoint_peg, alt_peg: true}
  - order: {id: edga_discretion, venue: EDGA, side: buy, qty: 100, price: 10.00, discretion: 10.05}
  - order: {id: edga_supplemental, venue: EDGA, side: buy, qty: 100, type: supplemental_peg}
  - expect:
      orders:
        edga_market: {status: rejected}
        edga_alt: {status: rejected}
        edga_discretion: {status: rejected}
        edga_supplemental: {status: rejected}
