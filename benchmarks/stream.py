"""The benchmark's seeded operations, and the order-level feed that they cause.

The mix is 50% passive adds, 40% cancels and 10% marketable IOCs, over a book that is filled first
and then stays about the same size. A small book of its own works out the feed, so that the final
book, which every contender must reach, does not come from any of them.
"""

from __future__ import annotations

import random
from typing import NamedTuple

MID = 10_000  # cents
LEVELS = 50

# price in cents -> shares, for the bids and for the offers
Depth = tuple[dict[int, int], dict[int, int]]


class Operation(NamedTuple):
    kind: str  # add, cancel or take; in the feed, add, cancel or fill
    ref: int
    buy: bool
    cents: int
    qty: int
    left: int = 0  # after a fill


class Stream(NamedTuple):
    opening: list[Operation]
    operations: list[Operation]
    feed: list[Operation]
    book: Depth


class _Book:
    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.levels: dict[int, dict[int, int]] = {}
        self.price_of: dict[int, int] = {}
        self.refs: list[int] = []
        self.count = 0

    def add(self) -> Operation:
        self.count += 1
        buy, away = self.rng.random() < 0.5, 1 + int(self.rng.triangular(0, LEVELS, 0))
        cents, qty = MID - away if buy else MID + away, 100 * self.rng.randint(1, 5)
        self.levels.setdefault(cents, {})[self.count] = qty
        self.price_of[self.count] = cents
        self.refs.append(self.count)
        return Operation("add", self.count, buy, cents, qty)

    def cancel(self) -> Operation:
        while True:
            at = self.rng.randrange(len(self.refs))
            self.refs[at], self.refs[-1] = self.refs[-1], self.refs[at]
            if (ref := self.refs.pop()) in self.price_of:
                cents = self.price_of[ref]
                return Operation("cancel", ref, cents < MID, cents, self._remove(ref))

    def take(self, heavy: bool) -> tuple[Operation, list[Operation]]:
        self.count += 1
        buy, qty = self.rng.random() < 0.5, 100 * self.rng.randint(1, 7 if heavy else 3)
        fills, wanted = [], qty
        for away in range(1, LEVELS + 1):
            cents = MID + away if buy else MID - away
            while wanted and self.levels.get(cents):
                ref, size = next(iter(self.levels[cents].items()))
                filled = min(wanted, size)
                wanted -= filled
                self.levels[cents][ref] -= filled
                if filled == size:
                    self._remove(ref)
                fills.append(Operation("fill", ref, not buy, cents, filled, size - filled))
        return Operation("take", self.count, buy, MID + LEVELS if buy else MID - LEVELS, qty), fills

    def _remove(self, ref: int) -> int:
        return self.levels[self.price_of.pop(ref)].pop(ref)


def make_stream(operations: int = 200_000, resting: int = 2_000, seed: int = 1) -> Stream:
    book = _Book(random.Random(seed))
    opening = [book.add() for _ in range(resting)]
    done: list[Operation] = []
    feed: list[Operation] = []
    for _ in range(operations):
        draw = book.rng.random()
        if draw < 0.9:
            done.append(book.add() if draw < 0.5 or not book.price_of else book.cancel())
            feed.append(done[-1])
        else:
            # The takers' size is what holds the book near its opening size.
            taker, fills = book.take(heavy=len(book.price_of) > resting)
            done.append(taker)
            feed += fills
    sizes = {cents: sum(orders.values()) for cents, orders in book.levels.items() if orders}
    depth = tuple(
        {c: size for c, size in sizes.items() if (c < MID) == buy} for buy in (True, False)
    )
    return Stream(opening, done, feed, (depth[0], depth[1]))
