"""What nodes are sent. The tape's own messages are in `tape`."""

from __future__ import annotations

from typing import Final

from mypy_extensions import mypyc_attr

from nmsim_core.model.events import Event
from nmsim_core.model.instructions import Instructions


@mypyc_attr(acyclic=True)
class Message(Event):
    """Arrives at `node` at `time`; ties go by `sender`, then by the sender's `seq`."""

    def __init__(self) -> None:
        self.time = 0
        self.node = 0
        self.sender = 0
        self.seq = 0

    def address(self, time: int, node: int, sender: int, seq: int) -> None:
        self.time = time
        self.node = node
        self.sender = sender
        self.seq = seq


@mypyc_attr(acyclic=True)
class NewOrder(Message):
    """`price` is 0 where there is no limit. A routed child has a `parent` and a `child` number."""

    def __init__(
        self,
        id: str,
        side: str,
        qty: int,
        price: int,
        instructions: Instructions,
        parent: str = "",
        child: int = 0,
        deadline: int = 0,
    ) -> None:
        super().__init__()
        self.id = id
        self.side = side
        self.qty = qty
        self.price = price
        self.instructions = instructions
        self.parent = parent
        self.child = child
        # When the sender stops waiting for an answer (NMS-6).
        self.deadline = deadline


@mypyc_attr(acyclic=True)
class Cancel(Message):
    def __init__(self, id: str) -> None:
        super().__init__()
        self.id = id


@mypyc_attr(acyclic=True)
class CancelEach(Message):
    """Cancels every order on a venue whose id begins so."""

    def __init__(self, prefix: str) -> None:
        super().__init__()
        self.prefix = prefix


@mypyc_attr(acyclic=True)
class Replace(Message):
    """`qty` is the new total, fills included. A 0 leaves the field as it is."""

    def __init__(self, id: str, qty: int, price: int) -> None:
        super().__init__()
        self.id = id
        self.qty = qty
        self.price = price


@mypyc_attr(acyclic=True)
class Cross(Message):
    def __init__(self, id: str, qty: int, price: int) -> None:
        super().__init__()
        self.id = id
        self.qty = qty
        self.price = price


@mypyc_attr(acyclic=True)
class Refuse(Message):
    """A request found wrong on its way in. The node only puts the refusal on record."""

    def __init__(self, id: str, event: str, reason: str, rule: str = "") -> None:
        super().__init__()
        self.id = id
        self.event = event
        self.reason = reason
        # Empty if the id is unknown or has been used.
        self.rule = rule


@mypyc_attr(acyclic=True)
class Blocked(Message):
    """An order that a risk check has stopped. The router puts its rejection on record."""

    def __init__(
        self,
        id: str,
        side: str,
        qty: int,
        price: int,
        instructions: Instructions,
        rule: str,
        reason: str,
    ) -> None:
        super().__init__()
        self.id = id
        self.side = side
        self.qty = qty
        self.price = price
        self.instructions = instructions
        self.rule = rule
        self.reason = reason


@mypyc_attr(acyclic=True)
class Reply(Message):
    """News of a child, for whoever routed it."""

    def __init__(
        self,
        child: int,
        event: str,
        last_qty: int,
        last_price: int,
        fee: int,
        leaves: int,
        ranked: int,
        displayed: int,
        rule: str,
        reason: str,
        version: int = 0,
        cause: str = "",
    ) -> None:
        super().__init__()
        self.child = child
        self.event = event
        self.last_qty = last_qty
        self.last_price = last_price
        self.fee = fee
        self.leaves = leaves
        self.ranked = ranked
        self.displayed = displayed
        self.rule = rule
        self.reason = reason
        # The venue's quote after the child: the sender knows whether an update is on its way.
        self.version = version
        self.cause = cause


@mypyc_attr(acyclic=True)
class SetQuote(Message):
    """A venue's whole new quote, from a scenario or a recording. An empty side has size 0."""

    def __init__(self, bid: int, bid_size: int, ask: int, ask_size: int, slow: int = 0) -> None:
        super().__init__()
        self.bid = bid
        self.bid_size = bid_size
        self.ask = ask
        self.ask_size = ask_size
        self.slow = slow


# What a recorded row does. PRINT is a trade from the consolidated tape; TRADE, a venue's own.
QUOTE: Final = 0
ADD: Final = 1
REDUCE: Final = 2
DELETE: Final = 3
EXECUTE: Final = 4
MODIFY: Final = 5
CLEAR: Final = 6
TRADE: Final = 7
PRINT: Final = 8
STATE: Final = 10
AUCTION_AHEAD: Final = 11  # an auction's trade, known by reading ahead; `ref` is its time


@mypyc_attr(acyclic=True)
class RecordedOrder(Message):
    """An event of an order-level feed. `side` is 1 for a buy, -1 for a sell, 0 if not known.

    For a PRINT, `new_ref` is its price on a book that has been rounded, or 0.
    """

    def __init__(
        self,
        action: int,
        ref: int,
        side: int,
        price: int,
        qty: int,
        new_ref: int,
        conditions: int,
        to_nickels: bool,
    ) -> None:
        super().__init__()
        self.action = action
        self.ref = ref
        self.side = side
        self.price = price
        self.qty = qty
        self.new_ref = new_ref
        self.conditions = conditions
        self.to_nickels = to_nickels


@mypyc_attr(acyclic=True)
class UserQuote(Message):
    """Tells recorded venues what users display on one side of a book."""

    def __init__(self, buy: bool, levels: list[int], protected: int) -> None:
        super().__init__()
        self.buy = buy
        # Price, size, price, size..., from the best; and how many have no recorded quote ahead.
        self.levels = levels
        self.protected = protected


@mypyc_attr(acyclic=True)
class RecordedRoute(Message):
    """Recorded shares, sent to a `UserQuote` that they would have locked or traded through."""

    def __init__(
        self, number: int, buy: bool, price: int, qty: int, cause: str, row_qty: int, row_price: int
    ) -> None:
        super().__init__()
        self.number = number
        # The users' side and price.
        self.buy = buy
        self.price = price
        self.qty = qty
        self.cause = cause
        self.row_qty = row_qty
        self.row_price = row_price


@mypyc_attr(acyclic=True)
class RecordedReply(Message):
    def __init__(self, number: int, filled: int) -> None:
        super().__init__()
        self.number = number
        self.filled = filled


# What a recording may say of a stock's state. Journals store these numbers.
HALT_BEGINS: Final = 1
PAUSE_BEGINS: Final = 2
TRADING_RESUMES: Final = 3
VENUE_SUSPENDS: Final = 4
VENUE_RESUMES: Final = 5
RESTRICTION_BEGINS: Final = 6  # on short sales, for today and the next trading day
RESTRICTION_STANDS: Final = 7  # for today
RESTRICTION_ENDS: Final = 8
BANDS_ARE: Final = 9  # `low` and `high`; both 0 if there are none
OPEN_IS: Final = 10  # `low` is the venue's official price
CLOSE_IS: Final = 11
AUCTION_COMES: Final = 12  # known by reading ahead: `low` is its time, `high` its sale condition


@mypyc_attr(acyclic=True)
class RecordedState(Message):
    def __init__(self, kind: int, venue: int, low: int, high: int) -> None:
        super().__init__()
        self.kind = kind
        self.venue = venue
        self.low = low
        self.high = high


@mypyc_attr(acyclic=True)
class ShowDepth(Message):
    """From now on, put this many levels of displayed size on record at every change."""

    def __init__(self, levels: int, for_users: bool = False) -> None:
        super().__init__()
        self.levels = levels
        self.for_users = for_users


HALT: Final = "halt"
RESUME: Final = "resume"
GO_DOWN: Final = "down"
COME_UP: Final = "up"


@mypyc_attr(acyclic=True)
class Control(Message):
    def __init__(self, action: str) -> None:
        super().__init__()
        self.action = action


@mypyc_attr(acyclic=True)
class Timer(Message):
    """A node's note to itself. It never crosses a link, and is not "in flight"."""

    def __init__(self, purpose: str, number: int = 0) -> None:
        super().__init__()
        self.purpose = purpose
        self.number = number
