name: A cluster file gives BZX the rules of EDGA
covers: [DIFF-1, DIFF-5]
symbols:
  - {name: ABC, group: G1}
  - {name: DEF, group: G3}
cluster: edga_rules_cluster.yaml
steps:
  - order: {id: peg, symbol: ABC, venue: BZX, side: buy, qty: 100, type: market_peg}
  - expect:
      symbol: ABC
      orders: {peg: {status: rejected, rule: DIFF-1}}
  - quote: {symbol: DEF, venue: NASDAQ, bid: 10.00, ask: 10.20}
  - order: {id: h, symbol: DEF, venue: BZX, side: buy, qty: 100, price: 10.15, hidden: true}
  - expect:
      symbol: DEF
      orders: {h: {ranked: 10.15}}
