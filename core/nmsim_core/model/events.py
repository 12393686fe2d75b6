"""What the nodes put on record.

An event or a message keeps each of its constructor's arguments under the same name. That is all
that it takes to send one to another process.
"""

from __future__ import annotations

from typing import Final

from mypy_extensions import mypyc_attr

from nmsim_core.model.instructions import Instructions
from nmsim_core.model.state import State

OPEN: Final = "open"
FILLED: Final = "filled"
CANCELLED: Final = "cancelled"
REJECTED: Final = "rejected"

# What can happen to an order, besides being cancelled or rejected.
ACCEPTED: Final = "accepted"
POSTED: Final = "posted"
REPRICED: Final = "repriced"
REPLACED: Final = "replaced"
REDUCED: Final = "reduced"
FILL: Final = "fill"
ROUTED: Final = "routed"
RETURNED: Final = "returned"
PASSED_OVER: Final = "passed_over"
CANCEL_PENDING: Final = "cancel_pending"
ELECTED: Final = "elected"

# A fill's `liquidity`, if it was in continuous trading on the order's own venue.
ADDED: Final = "added"
REMOVED: Final = "removed"

# Answers to a request that leave the order, if there is one, as it was.
DUPLICATE: Final = "duplicate_rejected"
CANCEL_REJECTED: Final = "cancel_rejected"
REPLACE_REJECTED: Final = "replace_rejected"

NOT_KNOWN: Final = -1


@mypyc_attr(acyclic=True)
class Event(State):
    """Something that happens at one node at one instant."""

    def __init__(self) -> None:
        self.time = 0
        self.node = 0


@mypyc_attr(acyclic=True)
class OrderEvent(Event):
    """A step in an order's life, with the order's state after it. Missing prices are 0."""

    def __init__(
        self,
        order: str,
        parent: str,
        event: str,
        status: str,
        side: str,
        qty: int,
        price: int,
        instructions: Instructions,
        filled: int,
        leaves: int,
        ranked: int,
        displayed: int,
        rule: str,
        reason: str,
        seen: int,
        last_qty: int = 0,
        last_price: int = 0,
        last_venue: int = 0,
        fee: int = 0,
        contra: str = "",
        cause: str = "",
        ahead: int = NOT_KNOWN,
        liquidity: str = "",
    ) -> None:
        self.time = 0
        self.node = 0
        self.order = order
        self.parent = parent
        self.event = event
        self.status = status
        self.side = side
        self.qty = qty
        self.price = price
        self.instructions = instructions
        self.filled = filled
        self.leaves = leaves
        self.ranked = ranked
        self.displayed = displayed
        self.rule = rule
        self.reason = reason
        # The last SIP sequence number that had reached the node.
        self.seen = seen
        # The shares that this event filled, routed, returned or passed over.
        self.last_qty = last_qty
        self.last_price = last_price
        self.last_venue = last_venue
        self.fee = fee
        self.contra = contra
        # In a recording: what brought a fill about, and the shares queued before the order.
        self.cause = cause
        self.ahead = ahead
        self.liquidity = liquidity

    def is_report(self) -> bool:
        """Is its user told? Not of a child; nor of size passed over, which may be hidden."""
        return not self.parent and self.event != PASSED_OVER

    def report_fields(self, symbol: str, nodes: list[str]) -> tuple[object, ...]:
        """All that a user is told, but for the order's id and the time."""
        return (
            symbol,
            nodes[self.node],
            self.event,
            self.status,
            self.side,
            self.qty,
            self.price,
            self.instructions,
            self.filled,
            self.leaves,
            self.ranked,
            self.displayed,
            self.rule,
            self.reason,
            self.last_qty,
            self.last_price,
            nodes[self.last_venue],
            self.fee,
        )


@mypyc_attr(acyclic=True)
class Route(Event):
    """A child order sent by a venue or the router."""

    def __init__(
        self,
        parent: str,
        child: str,
        to: int,
        side: str,
        qty: int,
        price: int,
        iso: str,
        tif: str,
        seen: int,
        delay: int = 0,
    ) -> None:
        self.time = 0
        self.node = 0
        self.parent = parent
        self.child = child
        self.to = to
        self.side = side
        self.qty = qty
        self.price = price
        self.iso = iso
        self.tif = tif
        self.seen = seen
        # How long it is held before it leaves.
        self.delay = delay


@mypyc_attr(acyclic=True)
class Depth(Event):
    """A venue's best displayed levels, as price, size, price, size... In those for the depth table,
    a level that the last snapshot had and this one lacks is there once more, as 0, 0.

    Those for users also say what changed in users' displayed shares since the last one, or since
    an empty book if `afresh`. For each of `owners`, `changes` has a price, negated for an offer,
    and the shares added.
    """

    def __init__(
        self,
        snapshot: int,
        bids: list[int],
        asks: list[int],
        for_users: bool,
        owners: list[str],
        changes: list[int],
        afresh: bool,
    ) -> None:
        self.time = 0
        self.node = 0
        self.snapshot = snapshot
        self.bids = bids
        self.asks = asks
        self.for_users = for_users
        self.owners = owners
        self.changes = changes
        self.afresh = afresh
