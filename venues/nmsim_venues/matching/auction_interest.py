"""The users' orders that take part in an auction, and the order in which they are filled."""

from __future__ import annotations

from nmsim_core.model.prices import lead, less_aggressive, reaches
from nmsim_core.model.state import State
from nmsim_venues.matching.book import YIELDING, BookOrder, tier_of
from nmsim_venues.matching.book_ops import BookOps


class Bid(State):
    """An order of either side in the auction, and how far it will go."""

    def __init__(self, order: BookOrder, limit: int) -> None:
        self.order = order
        self.limit = limit


def auction_interest(ops: BookOps, left_out: str) -> list[Bid]:
    """`left_out` is the time in force that is meant for the day's other auction."""
    ops.refresh_nbbo()
    view = ops.view
    bids: list[Bid] = []
    for order in ops.live_orders():
        instructions = order.instructions
        if instructions.tif == left_out or instructions.pegged or instructions.never_takes:
            continue
        if order.awaits_stop():
            continue
        limit, bid = order.limit(), ops.protection.nbb
        if view.restricted(order) and limit <= bid:
            limit = view.security.step_back(False, bid)
        if instructions.buy_minus_zero_plus and view.last_sale:
            limit = less_aggressive(order.buy, limit, view.last_sale)
        if order.here:
            bids.append(Bid(order, limit))
    return bids


def in_priority(bids: list[Bid], buy: bool, price: int) -> list[Bid]:
    """One side's orders that accept `price` (all, if 0): by price, displayed first, then time."""
    side = [
        bid
        for bid in bids
        if bid.order.buy == buy and (not price or reaches(buy, bid.limit, price))
    ]
    side.sort(
        key=lambda bid: (
            -lead(buy, bid.limit, price),
            not bid.order.instructions.market,
            tier_of(bid.order.instructions) == YIELDING,
            bid.order.instructions.hidden,
            bid.order.stamp,
        )
    )
    return side
