"""What FIX sessions keep across connections and restarts: numbers, sent messages and orders."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import msgpack
import msgspec

from nmsim.fix.session import Sent
from nmsim.gateway.report_log import ReportLog
from nmsim.gateway.storage.store import Store

FINISHED_KEPT = 2_000
CANCEL, REPLACE, RISK = "cancel", "replace", "RISK"
# Stale market data is not worth sending again.
_NOT_RESENT = ("W", "X", "f")


class Key(NamedTuple):
    team: str
    sender: str
    sub: str
    target: str
    # "", or for a drop copy "DROP" or "FILLS".
    copy: str


class FixOrder(msgspec.Struct, array_like=True):
    """The journal has its fields in this order."""

    id: str
    # The latest that the venue has taken, and OrderID.
    client_id: str
    order_id: str
    tags: dict[int, str]
    status: str = "0"
    qty: int = 0
    filled: int = 0
    leaves: int = 0
    value: str = "0"  # as text, since it may pass 64 bits
    # Cancels and replaces that are on their way: each one's ClOrdID, MsgType and
    # OrigClOrdID, and what will answer it: CANCEL, REPLACE or RISK.
    pending: list[list[str]] = []
    ended: bool = False


class FixSession:
    """It is the session layer's `Numbers`."""

    def __init__(self, key: Key, store: Store, changed: dict[Key, FixSession]) -> None:
        self.key = key
        self._store = store
        self._changed = changed
        # How often its numbers have been reset, and the market's day when it last logged on.
        self.epoch = self.day = 0
        self.next_in = 1
        # While it is logged on, what a disconnect cancels: 1 all but auction orders, 2 all.
        self.cancels = 0
        self.log = ReportLog(self._log_name(), store)
        self._unlogged: list[Sent | None] = []
        self.open: dict[str, FixOrder] = {}
        # By ClOrdID.
        self.named: dict[str, FixOrder] = {}
        self.finished: dict[str, FixOrder] = {}
        self._touched: dict[str, FixOrder] = {}

    def _log_name(self) -> str:
        """No team's has a colon."""
        return f"fix:{self.epoch}:{list(self.key)}"

    def touch(self, order: FixOrder | None = None) -> None:
        """It, or that order, has changed since the last record."""
        self._changed[self.key] = self
        if order is not None:
            self._touched[order.id] = order

    @property
    def next_out(self) -> int:
        return self.log.last + len(self._unlogged) + 1

    def record(self, sent: Sent | None) -> None:
        self._unlogged.append(None if sent is None or sent.type in _NOT_RESENT else sent)
        self._changed[self.key] = self

    def sent(self, first: int, last: int) -> Iterator[Sent | None]:
        while first <= last:
            start, found = self.log.last + 1, list(self._unlogged)
            if first < start:
                start, _, data = self.log.chunk_with(first)
                unpacker = msgpack.Unpacker(max_buffer_size=len(data))
                unpacker.feed(data)
                found = [each and Sent(*each) for each in unpacker]
            if first - start >= len(found):
                return
            yield from found[first - start : last - start + 1]
            first = start + len(found)

    def reset(self) -> None:
        self._begin(self.epoch + 1)
        self.next_in = 1
        self.touch()

    def _begin(self, epoch: int) -> None:
        self.epoch, self._unlogged = epoch, []
        self.log = ReportLog(self._log_name(), self._store)

    def keep(self, order: FixOrder) -> None:
        """Under its ClOrdID, and those of the replaces that are on their way."""
        if not order.ended:
            self.open[order.id] = order
            for name in (order.client_id, *(each[0] for each in order.pending)):
                self.named[name] = order
            return
        self.open.pop(order.id, None)
        self.finished.pop(order.client_id, None)
        self.finished[order.client_id] = order
        if len(self.finished) > 2 * FINISHED_KEPT:
            self.finished = dict(itertools.islice(self.finished.items(), FINISHED_KEPT, None))

    def forget_names(self, order: FixOrder) -> None:
        for name in (order.client_id, *(each[0] for each in order.pending)):
            if self.named.get(name) is order:
                del self.named[name]

    def changes(self) -> list[Any]:
        """For the journal, as `redo` takes them."""
        sent, count = b"".join(map(msgspec.msgpack.encode, self._unlogged)), len(self._unlogged)
        orders = msgspec.msgpack.encode(list(self._touched.values()))
        if count:
            self.log.add(count, sent)
        self._unlogged, self._touched = [], {}
        return [self.epoch, self.day, self.next_in, self.cancels, count, sent, orders]

    def whole(self) -> list[Any]:
        """For a snapshot, whose sent messages are all in the store."""
        orders = msgspec.msgpack.encode([*self.finished.values(), *self.open.values()])
        return [self.epoch, self.day, self.next_in, self.cancels, self.log.last, b"", orders]

    def redo(self, changes: list[Any]) -> list[FixOrder]:
        epoch, self.day, self.next_in, self.cancels, count, sent, packed = changes
        if epoch != self.epoch:
            self._begin(epoch)
        if sent:
            self.log.add(count, sent)
        else:
            self.log.last += count
        orders = msgspec.msgpack.decode(packed, type=list[FixOrder])
        for order in orders:
            if order.id in self.open:
                self.forget_names(self.open[order.id])
            self.keep(order)
        return orders


class FixSessions:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.by_team: dict[str, dict[Key, FixSession]] = {}
        self.changed: dict[Key, FixSession] = {}
        # For tables: if it is not None, each ClOrdID that is not an order's id, and those ids.
        self.client_ids: dict[str, list[str]] | None = None

    def session(self, key: Key) -> FixSession:
        sessions = self.by_team.setdefault(key.team, {})
        if key not in sessions:
            sessions[key] = FixSession(key, self._store, self.changed)
        return sessions[key]

    def all(self) -> list[FixSession]:
        return [each for sessions in self.by_team.values() for each in sessions.values()]

    def redo(self, key: list[str], changes: list[Any]) -> None:
        for order in self.session(Key(*key)).redo(changes):
            if self.client_ids is not None and order.client_id != order.id:
                ids = self.client_ids.setdefault(order.client_id, [])
                ids += {f"{key[0]}:{order.id}"} - set(ids)
