"""A finished order as one line of text, for the store."""

from __future__ import annotations

import json

from nmsim.gateway.team_orders import TeamOrder
from nmsim.runtime.wire import instructions_of
from nmsim.session.request import Destination
from nmsim_core.model.messages import Cross, NewOrder


def lines_of(orders: list[TeamOrder]) -> dict[str, str]:
    """By id, for those that are not in the store as they are."""
    return {order.id: line_of(order) for order in orders if order.number != order.stored_number}


def line_of(order: TeamOrder) -> str:
    to, sent = order.destination, order.request
    side, terms = "cross", ""
    if isinstance(sent, NewOrder):
        side, given = sent.side, sent.instructions.given
        terms = json.dumps(given) if given else ""
    numbers = f"{order.place} {order.number} {to.symbol} {to.node} {sent.qty} {sent.price}"
    return f"{numbers} {side} {terms}"


def order_from(id: str, line: str) -> TeamOrder:
    place, number, symbol, node, qty, price, side, terms = line.split(" ", 7)
    sent: NewOrder | Cross
    if side == "cross":
        sent = Cross(id, int(qty), int(price))
    else:
        sent = NewOrder(
            id, side, int(qty), int(price), instructions_of(**json.loads(terms or "{}"))
        )
    order = TeamOrder(id, int(place), Destination(int(symbol), int(node)), sent, "")
    order.number = order.stored_number = int(number)
    return order
