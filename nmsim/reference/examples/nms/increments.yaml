name: Pennies from a dollar up, hundredths of a cent below
covers: [NMS-1]
symbol: {name: ABC, group: none}
steps:
  - order: {id: fine, venue: BZX, side: buy, qty: 100, price: 0.9999}
  - order: {id: finer, venue: EDGA, side: buy, qty: 100, price: 0.99995}
  - order: {id: over, venue: NYSE, side: sell, qty: 100, price: 1.0001}
  - order: {id: penny, venue: NYSE, side: sell, qty: 100, price: 1.01}
  - order: {id: child, venue: ROUTER, side: buy, qty: 100, price: 1.005, tif: ioc}
  - expect:
      orders:
        fine: {status: open, displayed: 0.9999}
        finer: {status: rejected, rule: NMS-1}
        over: {status: rejected, rule: NMS-1}
        penny: {status: open}
        child: {status: rejected}
  - replace: {id: penny, qty: 100, price: 1.015}
  - expect:
      orders: {penny: {status: open, displayed: 1.01}}
