"""One team's numbered reports, serialised: the latest in memory, and the rest in the store."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable

from nmsim.gateway.storage.store import Store
from nmsim.v1 import orders_pb2, trading_pb2

REPORTS_A_CHUNK = 2000

# The first and last report's numbers, and the reports.
Chunk = tuple[int, int, bytes]


class ReportLog:
    def __init__(self, team: str, store: Store) -> None:
        self.name = team
        self._store = store
        self._chunks: list[Chunk] = []
        self.last = 0

    def add(self, count: int, data: bytes) -> None:
        self._chunks.append((self.last + 1, self.last + count, data))
        self.last += count

    def after(self, number: int, most_bytes: int = 1 << 20) -> tuple[bytes, int]:
        """The next reports, ready to send, and the number of the last of them."""
        parts, size = [], 0
        while number < self.last and size < most_bytes:
            first, last, data = self.chunk_with(number + 1)
            if skip := number + 1 - first:
                chunk = trading_pb2.StreamReportsResponse.FromString(data)
                del chunk.reports[:skip]
                data = chunk.SerializeToString()
            parts.append(data)
            number, size = last, size + len(data)
        return b"".join(parts), number

    def numbered(self, numbers: Iterable[int]) -> dict[int, orders_pb2.Report]:
        found, first, last = {}, 0, 0
        for number in sorted(numbers):
            if number > last:
                first, last, data = self.chunk_with(number)
                reports = trading_pb2.StreamReportsResponse.FromString(data).reports
            found[number] = orders_pb2.Report()
            found[number].CopyFrom(reports[number - first])  # or it would keep its whole chunk
        return found

    def chunk_with(self, number: int) -> Chunk:
        chunks = self._chunks
        if chunks and number >= chunks[-1][0]:
            return chunks[-1]
        if at := bisect_right(chunks, (number + 1,)):
            return chunks[at - 1]
        return self._store.reports(self.name, number)

    def unstored(self) -> list[Chunk]:
        return self._chunks[:]

    def drop_stored(self, count: int) -> None:
        del self._chunks[:count]


def joined(chunks: list[Chunk]) -> list[Chunk]:
    """A turn may have only one report, which is not worth a row."""
    runs: list[list[Chunk]] = []
    for chunk in chunks:
        if not runs or chunk[1] - runs[-1][0][0] >= REPORTS_A_CHUNK:
            runs.append([])
        runs[-1].append(chunk)
    return [(run[0][0], run[-1][1], b"".join(each[2] for each in run)) for run in runs]
