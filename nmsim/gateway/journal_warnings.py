"""Warns of answers that the recording under a served market could not give."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from nmsim.gateway.source_entries import ROWS
from nmsim.gateway.storage.segments import Entry
from nmsim.jobs.replay.warning_kinds import Coverage
from nmsim.jobs.replay.warnings import Warnings
from nmsim.session.session import Session
from nmsim_core.model.events import Event
from nmsim_core.model.times import DAY, NEVER

# The others need the whole of the files, and a journal has only the rows that were played.
_KINDS = ("no_depth", "stale_quote", "large_volume")


class JournalWarnings:
    def __init__(self, session: Session, since: int) -> None:
        self._session = session
        self._since = since
        self._by_symbol: dict[int, Warnings] = {}
        session.listeners.append(self._watch)

    def noting_rows(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        for entry in entries:
            if entry[0] in ROWS and entry[0] != "state":
                self._note(entry[0], entry[2], *entry[3][:2])
            yield entry

    def _note(self, kind: str, symbol: int, time: int, node: int) -> None:
        if symbol not in self._by_symbol:
            name, empty = (
                self._session.states[symbol].security.name,
                Coverage({}, [], set(), set(), [], {}),
            )
            self._by_symbol[symbol] = Warnings(name, self._session.cluster, empty)
        coverage = self._by_symbol[symbol].coverage
        coverage.begins.setdefault(time // DAY, time)
        coverage.ends[time // DAY] = NEVER
        if kind != "print":
            coverage.venues.add(node)
        if kind == "order":
            coverage.books.add(node)

    def _watch(self, symbol: int, events: list[Event]) -> None:
        if symbol in self._by_symbol:
            self._by_symbol[symbol].watch([each for each in events if each.time >= self._since])

    def finish(self) -> list[dict[str, Any]]:
        found = (each for _, one in sorted(self._by_symbol.items()) for each in one.finish())
        return [each for each in found if each["kind"] in _KINDS]
