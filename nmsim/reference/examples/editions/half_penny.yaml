name: A named symbol quotes in half cents
covers: [half_penny, NMS-1]
symbols:
  - {name: ABC}
  - {name: DEF}
edition: nms-2026
half_penny: [ABC]
steps:
  - quote: {symbol: ABC, venue: NASDAQ, bid: 10.00, ask: 10.015}
  - order: {id: half, symbol: ABC, venue: BZX, side: buy, qty: 100, price: 10.015}
  - expect:
      symbol: ABC
      orders: {half: {ranked: 10.015, displayed: 10.01}}
  - order: {id: shown, symbol: ABC, venue: EDGA, side: buy, qty: 100, price: 10.005}
  - expect:
      orders: {shown: {displayed: 10.005}}
  - order: {id: whole, symbol: DEF, venue: BZX, side: buy, qty: 100, price: 10.015}
  - expect:
      symbol: DEF
      orders: {whole: {status: rejected, rule: NMS-1}}
