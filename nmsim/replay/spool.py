"""Parsed input, set aside by symbol, so that any worker can read any symbol and nothing else.

Each input becomes one Arrow file whose record batches each hold one symbol's next rows. Parsing
is thus done once, and a shard can be run again after a crash without repeating it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import msgspec
import pyarrow as pa
import pyarrow.compute as pc

from nmsim.tables.folder import WORK, RunFolder

# A user's request, as the JSON of a scenario step in `request`; `ref` is its line.
REQUEST = 9

# In the order of `nmsim_core.playback.Columns`.
NUMBERS = (
    *("time", "node", "action", "price", "qty", "ask", "ask_size"),
    *("ref", "side", "new_ref", "conditions"),
)
SCHEMA = pa.schema([*((name, pa.int64()) for name in NUMBERS), ("request", pa.string())])

_ROWS_HELD = 1 << 19
_ROWS_A_PIECE = 1 << 14


class Stock(msgspec.Struct):
    """Where one symbol's rows are: for each input, the numbers of its record batches."""

    rows: int = 0
    first: int = 0
    last: int = 0
    pieces: dict[int, list[int]] = msgspec.field(default_factory=dict)


def _name(source: int) -> str:
    return f"{WORK}/input-{source}.arrow"


def write(
    folder: RunFolder, source: int, tables: Iterable[pa.Table], stocks: dict[str, Stock]
) -> None:
    """`tables` have `SCHEMA`'s columns and `symbol`. What is written is noted in `stocks`."""
    groups = _grouped(tables)
    first = next(groups, None)
    # A file that fits in one group is read back at once, so compressing it would only cost time.
    large = first is not None and first.num_rows >= _ROWS_HELD
    options = pa.ipc.IpcWriteOptions(compression="lz4" if large else None, use_threads=False)
    with (
        folder.create(_name(source)) as stream,
        pa.ipc.new_file(stream, SCHEMA, options=options) as file,
    ):
        written = 0
        while first is not None:
            for symbol, rows in _by_symbol(first):
                stock = stocks.setdefault(symbol, Stock())
                begins, ends = rows["time"][0].as_py(), rows["time"][-1].as_py()
                stock.first = min(stock.first or begins, begins)
                stock.last = max(stock.last, ends)
                stock.rows += rows.num_rows
                for piece in rows.to_batches(_ROWS_A_PIECE):
                    file.write_batch(piece)
                    stock.pieces.setdefault(source, []).append(written)
                    written += 1
            first = next(groups, None)


def _grouped(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    held: list[pa.Table] = []
    for table in tables:
        if table.num_rows:
            held.append(table)
        if sum(each.num_rows for each in held) >= _ROWS_HELD:
            yield pa.concat_tables(held)
            held = []
    if held:
        yield pa.concat_tables(held)


def _by_symbol(table: pa.Table) -> Iterator[tuple[str, pa.Table]]:
    coded = table["symbol"].combine_chunks().dictionary_encode()
    names = coded.dictionary.to_pylist()
    rows = table.select(SCHEMA.names)
    if len(names) > 1:
        rows = rows.combine_chunks().take(pc.array_sort_indices(coded.indices))  # stable
    start = 0
    # Codes, and so their counts, come in order of first appearance.
    for name, count in zip(names, coded.indices.value_counts().field(1).to_pylist(), strict=True):
        yield name, rows.slice(start, count)
        start += count


class Reader:
    def __init__(self, folder: RunFolder) -> None:
        self._folder = folder
        self._files: dict[int, Any] = {}

    def chunks(self, stock: Stock) -> Iterator[pa.RecordBatch]:
        """A symbol's rows from every input, by time; at one time, by input and then file order."""
        streams = [self._pieces(source, pieces) for source, pieces in sorted(stock.pieces.items())]
        return streams[0] if len(streams) == 1 else _merged(streams)

    def _pieces(self, source: int, pieces: list[int]) -> Iterator[pa.RecordBatch]:
        if source not in self._files:
            options = pa.ipc.IpcReadOptions(use_threads=False)
            self._files[source] = pa.ipc.open_file(
                self._folder.open(_name(source)), options=options
            )
        return map(self._files[source].get_batch, pieces)


class _Stream:
    def __init__(self, pieces: Iterator[pa.RecordBatch]) -> None:
        self._pieces = pieces
        self.reached = 0
        self.ended = False
        self.held = SCHEMA.empty_table().append_column("key", pa.array([], pa.int64()))

    def read_on(self) -> None:
        piece = next(self._pieces, None)
        if piece is None:
            self.ended = True
            return
        # Sorting by the latest time so far leaves a slightly late row where its file has it.
        key = pc.cumulative_max(piece["time"], start=self.reached)
        self.reached = key[-1].as_py()
        self.held = pa.concat_tables([self.held, pa.table(piece).append_column("key", key)])

    def take_before(self, time: int | None) -> pa.Table:
        count = self.held.num_rows
        if time is not None:
            count = pc.sum(pc.less(self.held["key"], time), min_count=0).as_py()
        taken, self.held = self.held.slice(0, count), self.held.slice(count)
        return taken


def _merged(pieces: list[Iterator[pa.RecordBatch]]) -> Iterator[pa.RecordBatch]:
    streams = [_Stream(each) for each in pieces]
    while going := [stream for stream in streams if not stream.ended]:
        min(going, key=lambda stream: stream.reached).read_on()
        safe = min((stream.reached for stream in streams if not stream.ended), default=None)
        ready = pa.concat_tables(stream.take_before(safe) for stream in streams)
        if ready.num_rows:
            yield from ready.sort_by("key").select(SCHEMA.names).combine_chunks().to_batches()


def as_lists(chunk: pa.RecordBatch) -> list[list[int]]:
    """The number columns. A memoryview makes a list far faster than Arrow does."""
    lists = []
    nothing = [0] * chunk.num_rows
    for column in chunk.columns[: len(NUMBERS)]:
        if not pc.any(column.cast(pa.bool_())).as_py():
            lists.append(nothing)
            continue
        values = memoryview(column.buffers()[1]).cast("B")[: 8 * (column.offset + len(column))]
        lists.append(values.cast("q")[column.offset :].tolist())
    return lists
