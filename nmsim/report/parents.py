"""Users' orders, each summed up from its rows. A parent repeats its children's fills."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from nmsim.report.rows import records
from nmsim.report.tape import Nbbo
from nmsim.tables.reading import Run
from nmsim.traders.flow import PREFIX

_COLUMNS = (
    *("parent", "status", "order", "event", "time", "venue", "side", "qty", "price"),
    *("last_qty", "last_price", "last_venue", "fee", "by_strategy"),
)
_ARRIVALS = ("accepted", "rejected")


@dataclass(slots=True)
class Parent:
    id: str
    time: int
    venue: str
    side: str | None
    # False if it arrived before a replay's `--from`, so that its first rows are missing.
    whole: bool
    qty: int = 0
    limit: int | None = None
    status: str = "open"
    filled: int = 0
    filled_away: int = 0
    value: int = 0
    fees: int = 0
    children: int = 0
    by_strategy: bool = False
    # True if it is only a name that an outside router's orders share. `qty` is then their sum.
    outside: bool = False

    def slippage(self, arrival: Nbbo) -> tuple[int | None, int | None]:
        """Paid in all beyond the far side and beyond the midpoint, in half micro-dollars."""
        bid, ask, sign = arrival.bid, arrival.ask, SIGNS.get(self.side)
        if not (sign and self.filled and self.whole) or (bid and ask and bid > ask):
            return None, None
        far = ask if sign > 0 else bid
        return (
            sign * 2 * (self.value - self.filled * far) if far else None,
            sign * (2 * self.value - self.filled * (bid + ask)) if bid and ask else None,
        )


SIGNS: dict[str | None, int] = {"buy": 1, "sell": -1, "sell_short": -1, "sell_short_exempt": -1}


def parents_of(run: Run, symbol: str, asked: Collection[str] = ()) -> list[Parent]:
    """In order of arrival. A model's traders are no users, so of theirs only those `asked` for."""
    found: dict[str, Parent] = {}
    wanted = None
    if "model" in run.summary:
        wanted = ~pc.starts_with(pc.field("order"), PREFIX)
        wanted |= pc.field("order").isin(pa.array(list(asked), pa.string()))
    for row in records(run, "orders", symbol, _COLUMNS, wanted):
        child_of, status, id, event, time, venue, side, qty, limit = row[:9]
        shares, price, where, fee, own = row[9:]
        if child_of or not status:
            continue
        if id not in found:
            found[id] = Parent(id, time, venue, side, event in _ARRIVALS, by_strategy=own)
        parent = found[id]
        parent.qty, parent.limit, parent.status = qty, limit, status
        parent.children += event == "routed"
        if event == "fill":
            parent.filled += shares
            parent.filled_away += shares if where != venue else 0
            parent.value += shares * price
            parent.fees += fee
    return list(found.values())
