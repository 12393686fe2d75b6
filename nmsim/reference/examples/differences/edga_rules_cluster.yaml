# BZX keeps its fees and follows EDGA's rules.
venues:
  BZX: {rulebook: edga, fees: {add: -0.0020, remove: 0.0030}}
  NYSE: {rulebook: nyse}
  NASDAQ: {rulebook: quote_only}
