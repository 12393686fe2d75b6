name: A last sale elects stop orders, and an odd lot does not
covers: [BATS-17]
symbol: {name: ABC}
steps:
  - order: {id: offer, venue: BZX, side: sell, qty: 300, price: 10.10}
  - order: {id: stop, venue: BZX, side: buy, qty: 100, type: market, stop: 10.05}
  - order: {id: stop-limit, venue: BZX, side: buy, qty: 100, price: 10.06, stop: 10.10}
  - order: {id: sell-stop, venue: EDGA, side: sell, qty: 100, type: market, stop: 9.90}
  - report: {qty: 50, price: 10.05}
  - report: {qty: 100, price: 10.04}
  - expect:
      orders:
        stop: {status: open, filled: 0, rule: BATS-17}
  # This elects the first, whose own trade at 10.10 then elects the second.
  - report: {qty: 100, price: 10.05}
  - expect:
      orders:
        stop: {status: filled, filled: 100}
        stop-limit: {status: open, filled: 0, displayed: 10.06}
        sell-stop: {status: open, filled: 0, rule: BATS-17}
        offer: {status: open, filled: 100}
