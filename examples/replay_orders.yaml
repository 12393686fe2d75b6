# nmsim replay examples/quotes.csv --orders examples/replay_orders.yaml --out runs/orders
- until: "10:00:00"
- order: {id: take, symbol: ABC, venue: BZX, side: buy, qty: 200, price: 10.05, tif: ioc}
- order: {id: rest, symbol: ABC, venue: BZX, side: buy, qty: 100, price: 10.02}
- wait: 30s
- cancel: rest  # rejected as too late, because the recording has filled it
