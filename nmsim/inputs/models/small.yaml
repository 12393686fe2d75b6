format: 1
source: "made-up figures for a small stock with a two-cent spread"
date: 2016-11-01
symbols:
  SMALL:
    price: 12
    listing: NYSE
    group: none
    round_lot: 100
    half_penny: false
    volatility: 0.019  # of the value over a day, as a fraction of the price
    news: 2000  # times a day that the value moves
    volume: 490000  # shares a day, by which traders judge how large an order is
    spread: 0.02  # the usual one in dollars, by which dealers judge their risk
    makers:  # they want `edge` dollars a share, and `spacing` more for each `size` shares ahead
      edge: 0.006419
      spacing: 0.0016
      size: 228
    takers:  # orders a day for the exchanges; `sizes` are [shares, how often], times `scale`
      orders: 2257
      informed: 0.53
      scale: 1.3
      sizes: [[5, 0.07], [25, 0.12], [70, 0.08], [105, 0.56], [260, 0.14], [640, 0.025], [1700, 0.005]]
    off_exchange:  # orders a day that try a dealer or a dark pool first
      orders: 935
      retail: 0.4
      midpoint: 0.2
      sizes: [[5, 0.06], [25, 0.1], [70, 0.07], [108, 0.47], [270, 0.2], [650, 0.07], [1800, 0.029], [8000, 0.001]]
    auctions:  # shares
      open: 6000
      close: 45000
    venues:  # how often a maker considers each
      BX: 0.3315
      NYSE: 0.203
      BYX: 0.1441
      NASDAQ: 0.1229
      ARCA: 0.0506
      BZX: 0.0472
      EDGA: 0.0452
      EDGX: 0.0325
      IEX: 0.023
    day:  # each half hour from 09:30, against the whole day
      volatility: [1.9, 1.3, 1.1, 0.95, 0.84, 0.77, 0.74, 0.74, 0.74, 0.77, 0.77, 0.77, 0.92]
      trades: [1.6, 1.2, 1, 0.9, 0.75, 0.7, 0.65, 0.65, 0.7, 0.75, 0.8, 1, 2.3]
      spread: [1.8, 1.2, 1.05, 1, 0.95, 0.9, 0.9, 0.9, 0.9, 0.9, 0.85, 0.85, 0.8]
