"""A venue's feed of displayed size by price, odd lots included."""

from __future__ import annotations

from nmsim_core.events import Depth
from nmsim_core.node import Node
from nmsim_core.state import State
from nmsim_venues.book import Book, Side


class DepthFeed(State):
    def __init__(self) -> None:
        self.levels = 0
        self.snapshots = 0
        self.bids: list[int] = []
        self.asks: list[int] = []

    def note(self, venue: Node, book: Book) -> None:
        bids, asks = self._top(book.bids), self._top(book.asks)
        if bids != self.bids or asks != self.asks:
            self.snapshots += 1
            venue.record(Depth(self.snapshots, _padded(bids, self.bids), _padded(asks, self.asks)))
            self.bids, self.asks = bids, asks

    def _top(self, side: Side) -> list[int]:
        top: list[int] = []
        for level in reversed(side.levels):
            if level.shown:
                top.append(level.price)
                top.append(level.shown)
                if len(top) == self.levels + self.levels:
                    break
        return top


def _padded(top: list[int], before: list[int]) -> list[int]:
    return top + [0] * (len(before) - len(top))
