"""One team's orders and positions, kept up from the market's events."""

from __future__ import annotations

from mypy_extensions import mypyc_attr

from nmsim.session.request import Destination
from nmsim_core.model.events import FILL, OPEN, REPLACE_REJECTED, REPLACED, OrderEvent
from nmsim_core.model.instructions import BUY
from nmsim_core.model.ledger import Ledger
from nmsim_core.model.messages import Cross, NewOrder
from nmsim_core.model.security import Security


@mypyc_attr(acyclic=True)
class TeamOrder:
    """An order as its team sent it, and its latest report."""

    def __init__(
        self,
        id: str,
        place: int,
        destination: Destination,
        request: NewOrder | Cross,
        session_name: str,
    ) -> None:
        self.id = id
        # Among all of the team's orders, from 0.
        self.place = place
        self.destination = destination
        self.request = request
        self.session_name = session_name
        # One that has come back from the store has only its latest report's number.
        self.event: OrderEvent | None = None
        self.number = 0
        self.stored_number = 0
        self.leaving = False
        # The most that it could come to while replaces are on their way, and how many those are.
        self.most_qty = request.qty
        self.most_price = 0
        self.replaces = 0
        # What its `Exposure` has counted of it.
        self.counted_qty = 0
        self.counted_value = 0

    def buys(self) -> bool:
        return not isinstance(self.request, NewOrder) or self.request.side == BUY

    def discretion(self) -> int:
        return self.request.instructions.discretion if isinstance(self.request, NewOrder) else 0

    def filled(self) -> int:
        return 0 if self.event is None else self.event.filled

    def is_for(self, destination: Destination, request: NewOrder | Cross) -> bool:
        """Is this the same order, sent again?"""
        return _words(self.destination, self.request) == _words(destination, request)


class Exposure:
    """Of open orders in one symbol: their shares, and their shares times their prices."""

    def __init__(self) -> None:
        self.buy_qty = self.sell_qty = 0
        self.buy_value = self.sell_value = 0

    def add(self, buy: bool, qty: int, value: int) -> None:
        if buy:
            self.buy_qty += qty
            self.buy_value += value
        else:
            self.sell_qty += qty
            self.sell_value += value


class TeamOrders:
    def __init__(self, team: str) -> None:
        self.team = team
        # Both are by the team's own id. Finished orders leave `recent` for the store.
        self.recent: dict[str, TeamOrder] = {}
        self.open: dict[str, TeamOrder] = {}
        self.positions: dict[str, Ledger] = {}
        # By the symbol's number.
        self.exposures: dict[int, Exposure] = {}
        # How many orders it has sent, and the number of its last report.
        self.placed = 0
        self.count = 0

    def market_id(self, own: str) -> str:
        return f"{self.team}:{own}" if self.team or ":" in own else own

    def unknown(self, ids: list[str]) -> list[str]:
        return [id for id in ids if id not in self.recent]

    def enter(
        self, own: str, destination: Destination, request: NewOrder | Cross, session_name: str
    ) -> TeamOrder:
        order = TeamOrder(own, self.placed, destination, request, session_name)
        self.recent[own] = self.open[own] = order
        self.placed += 1
        return order

    def expose(self, order: TeamOrder, qty: int, price: int) -> None:
        """It has been sent, or a replace of it has, for that many shares in all at that price."""
        order.most_qty, order.most_price = max(order.most_qty, qty), max(order.most_price, price)
        self._count(order)

    def note(self, order: TeamOrder | None, event: OrderEvent, security: Security) -> None:
        self.count += 1
        if event.event == FILL:
            self._book(event, security)
        if order is None:
            return
        if event.status:
            order.event, order.number = event, self.count
            if event.status != OPEN:
                self.open.pop(order.id, None)
        if order.replaces and (event.event == REPLACED or event.event == REPLACE_REJECTED):
            order.replaces -= 1
        latest = order.event
        if latest is not None and not order.replaces:
            order.most_qty = latest.filled + latest.leaves
            answered = event.event == REPLACED or event.event == REPLACE_REJECTED
            if (
                answered and latest.price and order.buys()
            ):  # a sale may be worth more than its limit
                order.most_price = max(latest.price, order.discretion())
        self._count(order)

    def _count(self, order: TeamOrder) -> None:
        ended = order.event is not None and order.event.status != OPEN
        qty = 0 if ended or not order.most_price else max(order.most_qty - order.filled(), 0)
        value = qty * order.most_price
        if qty != order.counted_qty or value != order.counted_value:
            exposure = self.exposure(order.destination.symbol)
            exposure.add(order.buys(), qty - order.counted_qty, value - order.counted_value)
            order.counted_qty, order.counted_value = qty, value

    def exposure(self, symbol: int) -> Exposure:
        found = self.exposures.get(symbol)
        if found is None:
            found = self.exposures[symbol] = Exposure()
        return found

    def _book(self, fill: OrderEvent, security: Security) -> None:
        position = self.positions.get(security.name)
        if position is None:
            position = self.positions[security.name] = Ledger(security.option)
        position.on_fill(fill)

    def begin_leaving(self) -> list[TeamOrder]:
        """The finished ones, which are about to go to the store."""
        orders = [order for order in self.recent.values() if order.id not in self.open]
        for order in orders:
            order.leaving = True
        return orders

    def leaving(self, ids: list[str]) -> list[TeamOrder]:
        found = []
        for id in ids:
            order = self.recent.get(id)
            if order is not None and order.leaving:
                found.append(order)
        return found

    def drop_stored(self, orders: list[TeamOrder], numbers: list[int]) -> list[str]:
        """Those whose latest report is still the stored one. Gives their ids in the market."""
        ids = []
        for order, number in zip(orders, numbers, strict=True):
            if order.number == number:
                del self.recent[order.id]
                ids.append(self.market_id(order.id))
        return ids


def split_id(id: str) -> tuple[str, str]:
    """The team and its own id, from the id that the market knows an order by."""
    colon = id.find(":")
    return ("", id) if colon < 0 else (id[:colon], id[colon + 1 :])


def _words(destination: Destination, request: NewOrder | Cross) -> list[object]:
    words: list[object] = [destination.symbol, destination.node, request.qty, request.price]
    if isinstance(request, NewOrder):
        words += [request.side, request.instructions.given]
    return words
