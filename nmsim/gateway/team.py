"""One team: its blotter, its numbered reports, and the requests that it may send again."""

from __future__ import annotations

import itertools
from bisect import bisect_right

from nmsim.gateway.limits import REQUEST_IDS_KEPT
from nmsim.gateway.reports import serialise
from nmsim.v1 import trading_pb2
from nmsim_core.back_office import News
from nmsim_core.blotter import Blotter

REPORTS_A_CHUNK = 2000


class Team:
    def __init__(self, name: str) -> None:
        self.name = name
        self.blotter = Blotter(name)
        # Request id -> the report number when it was applied, and the orders that it named.
        self.requests: dict[str, tuple[int, list[str]]] = {}
        # How many reports may be seen. They are kept serialised, with each chunk's first number.
        self.published = 0
        self._chunks: list[bytes] = []
        self._firsts: list[int] = []

    def remember(self, request_id: str, ids: list[str]) -> None:
        self.requests[request_id] = self.blotter.count, ids
        if len(self.requests) > 2 * REQUEST_IDS_KEPT:
            self.requests = dict(list(self.requests.items())[-REQUEST_IDS_KEPT:])

    def publish(self, news: News) -> None:
        for start in range(0, len(news.ids), REPORTS_A_CHUNK):
            first, rows = self.published + start + 1, slice(start, start + REPORTS_A_CHUNK)
            self._chunks.append(serialise(news, itertools.count(first), rows))
            self._firsts.append(first)
        self.published += len(news.ids)

    def reports_after(self, number: int, most_bytes: int = 1 << 20) -> tuple[bytes, int]:
        """The next reports, ready to send, and the number of the last of them."""
        if number >= self.published:
            return b"", number
        at = bisect_right(self._firsts, number + 1) - 1
        data = self._chunks[at]
        if skip := number + 1 - self._firsts[at]:
            chunk = trading_pb2.StreamReportsResponse.FromString(data)
            del chunk.reports[:skip]
            data = chunk.SerializeToString()
        parts, size = [data], len(data)
        while at + 1 < len(self._chunks) and size < most_bytes:
            at += 1
            parts.append(self._chunks[at])
            size += len(parts[-1])
        last = self._firsts[at + 1] - 1 if at + 1 < len(self._firsts) else self.published
        return b"".join(parts), last
