"""The order book: sides of price levels, levels of priority tiers, tiers of orders in time.

An order is queued at its ranked price and counted at its displayed price. For a slid order the
two differ. Reserve size has no queue: it is what is left in the displayed queue once the
displayed size has gone.
"""

from __future__ import annotations

from typing import Final

from nmsim_core.model.events import NOT_KNOWN
from nmsim_core.model.instructions import RPI, SUPPLEMENTAL_PEG, Instructions
from nmsim_core.model.order import Order
from nmsim_core.model.prices import absent, ahead, reaches
from nmsim_core.model.state import State

# Tiers, in order of priority at one price (BATS-1, NYSE-6, NYSE-11).
DISPLAYED: Final = 0
SLID: Final = 1
HELD_MARKET: Final = 2
HIDDEN_LIMIT: Final = 3
HIDDEN_PEG: Final = 4
MIDPOINT_PEG: Final = 5
RETAIL_ONLY: Final = 6
YIELDING: Final = 7
SUPPLEMENTAL: Final = 8


def tier_of(instructions: Instructions) -> int:
    if not instructions.features:
        return DISPLAYED
    if instructions.floor_quote == "g":
        return YIELDING
    if instructions.market:
        return HELD_MARKET
    if not instructions.hidden:
        return DISPLAYED
    if instructions.type == RPI:
        return RETAIL_ONLY
    if instructions.type == SUPPLEMENTAL_PEG:
        return SUPPLEMENTAL
    if instructions.midpoint:
        return MIDPOINT_PEG
    return HIDDEN_PEG if instructions.pegged else HIDDEN_LIMIT


class BookOrder(Order):
    def __init__(
        self, id: str, side: str, qty: int, price: int, instructions: Instructions
    ) -> None:
        super().__init__(id, side, qty, price, instructions)
        self.shown = 0
        # Its time in the queue; and when it came to its price, which a refill does not change.
        self.stamp = 0
        self.priced_at = 0
        self.queue: Queue | None = None
        self.slot = 0
        # Identifies its current re-price triggers; 0 if it has none.
        self.trigger_id = 0
        # The furthest it may go, or 0: set on arrival; and where a single slide ends, or where
        # a market maker peg was last put.
        self.collar = 0
        self.held_price = 0
        self.discretion_left = (
            (instructions.discretion_qty or qty) if instructions.discretion else 0
        )
        # NMS-9: was it above the national best bid when it was displayed?
        self.shown_above_bid = False
        self.elected = False

    def awaits_stop(self) -> bool:
        return self.instructions.stop > 0 and not self.elected

    def minimum(self) -> int:
        """The least that it will trade as the resting order. What is displayed is open to any."""
        return 0 if self.displayed else min(self.instructions.min_qty, self.here)

    def heads_its_queue(self) -> bool:
        """Is it displayed, with nobody ahead of it in its queue?"""
        queue = self.queue
        return self.shown > 0 and queue is not None and queue.head == self.slot

    def ends_its_queue(self) -> bool:
        queue = self.queue
        return queue is not None and self.slot == len(queue.slots) - 1

    def display_size(self) -> int:
        peak = self.instructions.display_qty
        return peak if 0 < peak < self.here else self.here


class Queue(State):
    """Orders in time. One that leaves is blanked, so that none of the others moves."""

    def __init__(self, level: Level, tier: int) -> None:
        self.level = level
        self.tier = tier
        self.slots: list[BookOrder | None] = []
        self.head = 0
        self.count = 0

    def orders(self) -> list[BookOrder]:
        return [order for order in self.slots if order is not None]

    def add(self, order: BookOrder) -> None:
        slots = self.slots
        if len(slots) > self.count + self.count + 32:
            self._close_up()
            slots = self.slots
        at = len(slots)
        slots.append(order)
        # Only an order that kept its time, though it was re-ranked, has anyone to pass.
        while at > self.head:
            other = slots[at - 1]
            if other is not None:
                if other.stamp < order.stamp:
                    break
                other.slot = at
            slots[at] = other
            at -= 1
            slots[at] = order
        order.slot = at
        order.queue = self
        self.count += 1

    def remove(self, order: BookOrder) -> None:
        slots = self.slots
        slots[order.slot] = None
        order.queue = None
        self.count -= 1
        while slots and slots[-1] is None:
            slots.pop()
        while self.head < len(slots) and slots[self.head] is None:
            self.head += 1
        if not self.count:
            self.head = 0

    def _close_up(self) -> None:
        orders = self.orders()
        self.slots = []
        self.head = 0
        for order in orders:
            order.slot = len(self.slots)
            self.slots.append(order)


class Level(State):
    def __init__(self, price: int) -> None:
        self.price = price
        # Tells it from the level that it was before it emptied.
        self.serial = 0
        self.queues: list[Queue] = []
        self.count = 0
        # Shares displayed at this price; those of them that are users'; and those that are pegged.
        self.shown = 0
        self.users = 0
        self.pegged = 0
        # Whatever the venue's allocation rule remembers about this price.
        self.memory: State | None = None

    def queue(self, tier: int) -> Queue | None:
        for queue in self.queues:
            if queue.tier == tier:
                return queue
        return None

    def open_queue(self, tier: int) -> Queue:
        at = 0
        for queue in self.queues:
            if queue.tier == tier:
                return queue
            if queue.tier < tier:
                at += 1
        queue = Queue(self, tier)
        self.queues.insert(at, queue)
        return queue

    def orders(self) -> list[BookOrder]:
        return [order for queue in self.queues for order in queue.slots if order is not None]

    def first(self) -> BookOrder:
        queue = next(queue for queue in self.queues if queue.count)
        order = queue.slots[queue.head]
        assert order is not None
        return order

    def empty(self) -> bool:
        return not self.count and not self.shown


class ShownChanges(State):
    """Changes in users' displayed shares, in the form that `Depth` has them."""

    def __init__(self) -> None:
        self.owners: list[str] = []
        self.changes: list[int] = []

    def add(self, order: BookOrder, shares: int) -> None:
        self.owners.append(order.owner())
        self.changes.append(order.displayed if order.buy else -order.displayed)
        self.changes.append(shares)


class Side(State):
    def __init__(self, buy: bool, round_lot: int) -> None:
        self.buy = buy
        self.round_lot = round_lot
        # Worst price first, so that the busy end is the cheap one to change.
        self.levels: list[Level] = []
        # NMS-2: the best level that displays a round lot.
        self.protected: Level | None = None
        # The last level to empty, to be used again: near the touch they come and go all day.
        self.spare: Level | None = None
        self.opened = 0
        self.users = 0
        self.pegged = 0
        # Quotes show nothing of the recorded size behind this price.
        self.known_to = absent(buy)
        # May its quote be other than when this was last cleared?
        self.changed = False
        # Orders with discretion, the one that goes furthest last.
        self.discretionary: list[BookOrder] = []
        # Kept only while a user watches the depth.
        self.shown_changes: ShownChanges | None = None

    def best(self) -> int:
        """The best ranked price."""
        return self.levels[-1].price if self.levels else absent(self.buy)

    def at_depth(self, depth: int) -> Level | None:
        at = len(self.levels) - 1 - depth
        return self.levels[at] if at >= 0 else None

    def at_price(self, price: int) -> Level | None:
        at = self._place(price)
        if at < len(self.levels) and self.levels[at].price == price:
            return self.levels[at]
        return None

    def quote(self) -> int:
        level = self.protected
        return absent(self.buy) if level is None else level.price

    def quote_size(self) -> int:
        level = self.protected
        return 0 if level is None else level.shown - level.shown % self.round_lot

    def firm_quote(self) -> int:
        """What the quote would be without displayed pegs."""
        top = self.protected
        if top is None or not self.pegged:
            return self.quote()
        for at in range(self._place(top.price), -1, -1):
            level = self.levels[at]
            if level.shown - level.pegged >= self.round_lot:
                return level.price
        return absent(self.buy)

    def shown_reaching(self, price: int) -> int:
        """The best displayed price, odd lots included, if it reaches `price`; or 0."""
        for at in range(len(self.levels) - 1, -1, -1):
            level = self.levels[at]
            if not reaches(self.buy, level.price, price):
                break
            if level.shown:
                return level.price
        return 0

    def first_shown(self) -> BookOrder | None:
        """The displayed order that has priority over all the others."""
        for at in range(len(self.levels) - 1, -1, -1):
            for queue in self.levels[at].queues:
                if queue.tier <= SLID and queue.count:
                    return queue.slots[queue.head]
        return None

    def shares_ahead(self, order: BookOrder) -> int:
        """Those that come before it at its price."""
        own, total = order.queue, 0
        if own is None or ahead(self.buy, self.known_to, order.ranked):
            return NOT_KNOWN
        for queue in own.level.queues:
            for other in queue.slots:
                if other is order:
                    return total
                if other is not None:
                    total += other.shown or other.here
        return total

    def add(self, order: BookOrder) -> None:
        level = self._open(order.ranked)
        slid = order.displayed and order.displayed != order.ranked
        level.open_queue(SLID if slid else tier_of(order.instructions)).add(order)
        level.count += 1
        if order.displayed:
            self.show(order, order.display_size())
        if order.instructions.discretion:
            at = len(self.discretionary)
            reach = order.instructions.discretion
            while at and ahead(self.buy, self.discretionary[at - 1].instructions.discretion, reach):
                at -= 1
            self.discretionary.insert(at, order)

    def remove(self, order: BookOrder) -> None:
        queue = order.queue
        if queue is None:
            return
        self.show(order, 0)
        queue.remove(order)
        level = queue.level
        level.count -= 1
        if level.empty():
            self._close(level)
        if order.instructions.discretion:
            self.discretionary.remove(order)

    def show(self, order: BookOrder, shown: int) -> None:
        """Change how much of a queued order is displayed."""
        change = shown - order.shown
        queue = order.queue
        if not change or queue is None:
            return
        order.shown = shown
        level = queue.level if order.displayed == order.ranked else self._open(order.displayed)
        level.shown += change
        if order.id:
            level.users += change
            self.users += change
            if self.shown_changes is not None:
                self.shown_changes.add(order, change)
        if order.instructions.pegged:
            level.pegged += change
            self.pegged += change
        top = self.protected
        if (
            top is None
            or self.pegged
            or order.instructions.pegged
            or reaches(self.buy, level.price, top.price)
        ):
            self.changed = True
        if level.shown >= self.round_lot:
            if top is None or ahead(self.buy, level.price, top.price):
                self.protected = level
        elif level is top:
            self._find_protected(self._place(level.price))
        if level.empty():
            self._close(level)

    def set_round_lot(self, round_lot: int) -> None:
        self.round_lot = round_lot
        self.changed = True
        self._find_protected(len(self.levels))

    def _find_protected(self, below: int) -> None:
        self.protected = None
        for at in range(below - 1, -1, -1):
            if self.levels[at].shown >= self.round_lot:
                self.protected = self.levels[at]
                return

    def _place(self, price: int) -> int:
        """How many levels are worse than this price."""
        levels = self.levels
        low, high = 0, len(levels)
        while low < high:
            middle = (low + high) >> 1
            if ahead(self.buy, price, levels[middle].price):
                low = middle + 1
            else:
                high = middle
        return low

    def _open(self, price: int) -> Level:
        at = self._place(price)
        if at < len(self.levels) and self.levels[at].price == price:
            return self.levels[at]
        level = self.spare or Level(price)
        self.spare = None
        self.opened += 1
        level.price, level.serial = price, self.opened
        self.levels.insert(at, level)
        return level

    def _close(self, level: Level) -> None:
        self.levels.pop(self._place(level.price))
        if self.spare is not None:
            self.spare.queues.clear()  # they point back at it, and would wait for the collector
        level.memory = None
        self.spare = level


class Book(State):
    def __init__(self, round_lot: int) -> None:
        self.bids = Side(True, round_lot)
        self.asks = Side(False, round_lot)
        self.stamps = 0

    def side(self, buy: bool) -> Side:
        return self.bids if buy else self.asks

    def stamp(self, order: BookOrder) -> None:
        """Give it a new time."""
        self.requeue(order)
        order.priced_at = order.stamp

    def requeue(self, order: BookOrder) -> None:
        self.stamps += 1
        order.stamp = self.stamps

    def overlapping(self) -> bool:
        """Do any two resting orders reach each other's price, with discretion or without?"""
        bid, ask = self.bids.best(), self.asks.best()
        if bid >= ask:
            return True
        if self.bids.discretionary:
            bid = max(bid, self.bids.discretionary[-1].instructions.discretion)
        if self.asks.discretionary:
            ask = min(ask, self.asks.discretionary[-1].instructions.discretion)
        return bid >= ask
