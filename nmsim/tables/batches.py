"""Gathers events for a writer, when the market stops too often for each to be worth a call."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from nmsim_core.model.events import Event

_MOST_HELD: Final = 8192


class Batches:
    def __init__(self, names: list[str], write: Callable[[str, list[Event]], None]) -> None:
        self._names = names
        self._write = write
        self._held: list[list[Event]] = [[] for _ in names]
        self._count = 0

    def add(self, symbol: int, events: list[Event]) -> None:
        self._held[symbol].extend(events)
        self._count += len(events)
        if self._count >= _MOST_HELD:
            self.flush()

    def flush(self) -> None:
        for name, events in zip(self._names, self._held, strict=True):
            if events:
                self._write(name, events)
        self._held, self._count = [[] for _ in self._names], 0
