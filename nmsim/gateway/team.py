"""One team: its orders, its numbered reports, and the requests that it may send again."""

from __future__ import annotations

import hashlib
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import msgspec

from nmsim.gateway.limits import REQUEST_IDS_KEPT
from nmsim.gateway.order_entry import PendingReports
from nmsim.gateway.report_log import REPORTS_A_CHUNK, ReportLog
from nmsim.gateway.reports import serialise
from nmsim.gateway.risk import RiskChecks
from nmsim.gateway.storage.store import Store
from nmsim.gateway.stored_orders import order_from
from nmsim.gateway.team_orders import TeamOrder, TeamOrders
from nmsim.inputs.errors import FieldError
from nmsim.session.market_state import MarketState
from nmsim.v1 import trading_pb2


class Remembered(NamedTuple):
    """A batch with a request id: which one it was, and the report number when it was applied."""

    turn: int
    digest: bytes
    number: int
    ids: list[str]


class Team:
    def __init__(self, name: str, store: Store, states: list[MarketState]) -> None:
        self.name = name
        self.orders = TeamOrders(name)
        self.risk = RiskChecks(self.orders, states)
        self.reports = ReportLog(name, store)
        self._store = store
        # By request id, those that are not yet in the store; and how many there have been.
        self.requests: dict[str, Remembered] = {}
        self.request_count = 0

    @property
    def published(self) -> int:
        """How many reports may be seen."""
        return self.reports.last

    def remember(self, batch: trading_pb2.Batch, data: bytes, ids: list[str]) -> None:
        """`data` is the batch, serialised."""
        self.request_count += 1
        remembered = Remembered(self.request_count, _digest(batch, data), self.orders.count, ids)
        self.requests[batch.request_id] = remembered

    def recall(self, batch: trading_pb2.Batch) -> tuple[int, list[str]] | None:
        """Of a resent batch: the report number when it was applied, and the orders it named."""
        if not batch.request_id:
            return None
        found = self.requests.get(batch.request_id)
        if found is None and (stored := self._store.request(self.name, batch.request_id)):
            found = msgspec.json.decode(stored, type=Remembered)
        if found is None or self.request_count - found.turn >= 2 * REQUEST_IDS_KEPT:
            return None
        if found.digest != _digest(batch, batch.SerializeToString()):
            problem = f"{batch.request_id!r} has already been used for other commands"
            raise FieldError(problem, "request_id")
        return found.number, found.ids

    def serialised(self, pending: PendingReports) -> list[tuple[int, bytes]]:
        """As its next reports, in chunks, each with its count."""
        chunks, total = [], len(pending.ids)
        for start in range(0, total, REPORTS_A_CHUNK):
            end = min(start + REPORTS_A_CHUNK, total)
            numbers = itertools.count(self.published + start + 1)
            chunks.append((end - start, serialise(pending, numbers, start, end)))
        return chunks

    def find(self, ids: Sequence[str]) -> list[TeamOrder]:
        """Those that it has sent, wherever they now are."""
        recent = self.orders.recent
        stored = self._store.orders(self.name, self.orders.unknown(list(ids)))
        return [
            recent[id] if id in recent else order_from(id, stored[id])
            for id in ids
            if id in recent or id in stored
        ]

    def placed_between(self, first: int, end: int) -> list[TeamOrder]:
        stored = self._store.orders_placed(self.name, first, end)
        found = {id: order_from(id, line) for id, line in stored.items()}
        found |= {id: each for id, each in self.orders.recent.items() if first <= each.place < end}
        return sorted(found.values(), key=lambda order: order.place)


def _digest(batch: trading_pb2.Batch, data: bytes) -> bytes:
    """The labels, which are serialised last, are left out: a resend may have another session."""
    labels = trading_pb2.Batch(request_id=batch.request_id, session=batch.session)
    return hashlib.blake2b(data[: len(data) - labels.ByteSize()], digest_size=9).digest()
