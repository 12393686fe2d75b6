format: 1
source: "fitted to one NYSE stock in the sample TAQ data of the R package highfrequency"
date: 2018-01-02
symbols:
  LARGE:
    price: 156.94
    listing: NYSE
    group: none
    round_lot: 100
    half_penny: false
    volatility: 0.01099  # of the value over a day, as a fraction of the price
    news: 13563  # times a day that the value moves
    volume: 4173998  # shares a day, by which traders judge how large an order is
    spread: 0.037034  # the usual one in dollars, by which dealers judge their risk
    makers:  # they want `edge` dollars a share, and `spacing` more for each `size` shares ahead
      edge: 0.014574
      spacing: 0.002963
      size: 195
    takers:  # orders a day for the exchanges; `sizes` are [shares, how often], times `scale`
      orders: 28146
      informed: 0.7
      scale: 1.16
      sizes: [[3, 0.112455], [26, 0.182009], [73, 0.156403], [103, 0.484221], [242, 0.057874], [617, 0.004904], [1600, 0.002059], [6777, 0.000075]]
    off_exchange:  # orders a day that try a dealer or a dark pool first
      orders: 15237
      retail: 0.4
      midpoint: 0.204
      sizes: [[3, 0.14261], [23, 0.184191], [64, 0.107452], [104, 0.390613], [261, 0.120461], [608, 0.029971], [1662, 0.023302], [8361, 0.0014]]
    auctions:  # shares
      open: 103504
      close: 443901
    venues:  # how often a maker considers each
      BX: 0.3336
      NYSE: 0.2057
      NASDAQ: 0.1165
      BYX: 0.0979
      BZX: 0.0622
      ARCA: 0.0557
      EDGX: 0.0542
      IEX: 0.0486
      EDGA: 0.0142
      AMEX: 0.0068
      PSX: 0.0046
    day:  # each half hour from 09:30, against the whole day
      volatility: [2.22, 1.05, 1.61, 0.87, 0.77, 0.75, 0.67, 0.56, 0.66, 0.56, 0.5, 0.55, 0.63]
      trades: [1.43, 0.89, 1.28, 0.82, 0.83, 0.69, 0.66, 0.68, 0.82, 0.82, 0.87, 0.98, 2.23]
      spread: [2.75, 1.72, 1.75, 1.17, 0.92, 0.8, 0.57, 0.65, 0.58, 0.66, 0.55, 0.5, 0.4]
