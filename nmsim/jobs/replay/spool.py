"""Parsed input, set aside by symbol, so that any worker can read any symbol and nothing else.

Each input, or span of one, becomes an Arrow file whose record batches each hold one symbol's next
rows. Parsing is thus done once, and a shard can be run again after a crash without repeating it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import msgspec
import pyarrow as pa
import pyarrow.compute as pc

from nmsim.feeds.rows import all_alike, among
from nmsim.inputs.errors import InputError
from nmsim.inputs.values import date_of
from nmsim.jobs.replay.overlap import without_overlap
from nmsim.tables.folder import WORK, RunFolder
from nmsim_core.model.conditions import AUCTION_SALES, NO_TRADE, sale_effect
from nmsim_core.model.messages import STATE, TRADE
from nmsim_core.model.times import DAY, NEVER, clock
from nmsim_core.scheduling.playback import EARLY, MOST_LATE, Columns

# In the order of the playback's `Columns`. A user's request has the JSON of its step in `request`,
# its line in `ref` and its input's number in `new_ref`.
NUMBERS = (
    *("time", "node", "action", "price", "qty", "ask", "ask_size"),
    *("ref", "side", "new_ref", "conditions"),
)
SCHEMA = pa.schema([*((name, pa.int64()) for name in NUMBERS), ("request", pa.string())])
UNSORTED = SCHEMA.append(pa.field("symbol", pa.string()))

_NEW_REF = NUMBERS.index("new_ref")
_MOST_OPEN = 128
_ROWS_HELD = 1 << 18
_ROWS_A_PIECE = 1 << 13


class Auction(NamedTuple):
    node: int
    time: int
    condition: int
    shares: int
    price: int


class Spooled(msgspec.Struct):
    """One symbol's rows in one file of the spool."""

    rows: int = 0
    first: int = 0  # leaving out rows that only state its status
    first_row: int = 0
    last: int = 0
    batches: list[int] = msgspec.field(default_factory=list)
    auctions: list[Auction] = msgspec.field(default_factory=list)
    # By day number, the time of its first recorded quote or order.
    book_begins: dict[int, int] = msgspec.field(default_factory=dict)


# A file's name, and the numbers of some of its record batches.
Pieces = list[tuple[str, list[int]]]


class SymbolRows(msgspec.Struct):
    """The same over all files."""

    rows: int = 0
    first: int = 0
    first_row: int = 0
    last: int = 0
    auctions: list[Auction] = msgspec.field(default_factory=list)
    book_begins: dict[int, int] = msgspec.field(default_factory=dict)
    # By input: where its rows are, and their first and last times.
    pieces: dict[int, Pieces] = msgspec.field(default_factory=dict)
    spans: dict[int, tuple[int, int]] = msgspec.field(default_factory=dict)
    # If it has TAQ rows too: each venue with order-level data, and when that ends on each day.
    order_ends: list[tuple[int, int]] = msgspec.field(default_factory=list)
    recorded: bool = False

    def add(self, input: int, file: str, more: Spooled) -> None:
        self.rows += more.rows
        self.first = min(self.first or more.first, more.first or self.first)
        self.first_row = min(self.first_row or more.first_row, more.first_row)
        self.last = max(self.last, more.last)
        self.auctions += more.auctions
        for day, time in more.book_begins.items():
            self.book_begins[day] = min(time, self.book_begins.get(day, NEVER))
        self.pieces.setdefault(input, []).append((file, more.batches))
        self.spans[input] = self.spans.get(input, (more.first_row,))[0], more.last


def place_of(file: str) -> str:
    """Within the run folder."""
    return f"{WORK}/{file}.arrow"


def write(
    folder: RunFolder, file: str, path: str, tables: Iterable[pa.Table], threaded: bool = True
) -> dict[str, Spooled]:
    """`tables` are `UNSORTED`, and come from `path`."""
    groups = _grouped(tables, _ROWS_HELD)
    group = next(groups, UNSORTED.empty_table())
    # A file that fits in one group is read back at once, so compressing it would only cost time.
    codec = "lz4" if group.num_rows >= _ROWS_HELD else None
    options = pa.ipc.IpcWriteOptions(compression=codec, use_threads=False)
    with (
        folder.create(place_of(file)) as stream,
        pa.ipc.new_file(stream, SCHEMA, options=options) as opened,
        ThreadPoolExecutor(1, "nmsim-spool") as thread,
    ):
        # One group is sorted and written, outside the GIL, while the next is parsed.
        writer = _Writer(opened, path)
        writing = thread.submit(writer.add, group)
        while True:
            if not threaded:
                writing.result()
            group = next(groups, None)
            writing.result()
            if group is None:
                return writer.stocks
            writing = thread.submit(writer.add, group)


class _Writer:
    def __init__(self, file: Any, path: str) -> None:
        self._file = file
        self._path = path
        self.stocks: dict[str, Spooled] = {}
        self._written = 0
        self._reached: dict[str, int] = {}

    def add(self, group: pa.Table) -> None:
        times = group["time"]
        in_order = not pc.any(pc.less(times[1:], times[:-1])).as_py()
        for symbol, rows in _by_symbol(group):
            stock = self.stocks.setdefault(symbol, Spooled())
            begins = rows["time"][0].as_py()
            stock.first_row = min(stock.first_row or begins, begins)
            if not stock.first or begins < stock.first:
                _note_first(stock, rows)
            if in_order and begins >= self._reached.get(symbol, 0):
                self._reached[symbol] = rows["time"][-1].as_py()
            else:
                self._check_order(symbol, rows["time"])
            stock.last = max(stock.last, self._reached[symbol])
            if begins < stock.book_begins.get(self._reached[symbol] // DAY, NEVER):
                _note_book_begins(stock, rows)
            stock.rows += rows.num_rows
            for piece in rows.to_batches(_ROWS_A_PIECE):
                self._file.write_batch(piece)
                stock.batches.append(self._written)
                self._written += 1
        self._note_auctions(group)

    def _note_auctions(self, group: pa.Table) -> None:
        condition = pc.bit_wise_and(group["conditions"], AUCTION_SALES)
        if pc.max(condition).as_py():
            for row in group.filter(pc.not_equal(condition, 0)).to_pylist():
                auction = Auction(
                    row["node"], row["time"], row["conditions"], row["qty"], row["price"]
                )
                if sale_effect(auction.condition) != NO_TRADE:
                    self.stocks[row["symbol"]].auctions.append(auction)

    def _check_order(self, symbol: str, times: pa.ChunkedArray) -> None:
        """The readers check each venue's clock. This checks the venues against each other."""
        reached = pc.cumulative_max(times, start=self._reached.get(symbol, 0))
        behind = pc.subtract(reached, times)
        if (most := pc.max(behind)).as_py() > MOST_LATE:
            row = pc.index(behind, most).as_py()
            late, early = (
                f"{date_of(time)} {clock(time)}"
                for time in (times[row].as_py(), reached[row].as_py())
            )
            raise InputError(
                f"{self._path}: {symbol} has a row at {late} after one at {early}; "
                "sort the file by time, or give each venue a file"
            )
        self._reached[symbol] = int(reached[-1].as_py())


def _note_first(stock: Spooled, rows: pa.Table) -> None:
    at = pc.index(pc.not_equal(rows["action"], STATE), True).as_py()
    if at >= 0:
        time = rows["time"][at].as_py()
        stock.first = min(stock.first or time, time)


def _note_book_begins(stock: Spooled, rows: pa.Table) -> None:
    times = rows["time"].filter(pc.less(rows["action"], TRADE))
    while len(times):
        span = pc.min_max(times).as_py()
        day = span["min"] // DAY
        stock.book_begins[day] = min(span["min"], stock.book_begins.get(day, NEVER))
        if span["max"] // DAY == day:
            return
        times = times.filter(pc.greater_equal(times, (day + 1) * DAY))


def _grouped(tables: Iterable[pa.Table], rows: int) -> Iterator[pa.Table]:
    held: list[pa.Table] = []
    for table in tables:
        if table.num_rows:
            held.append(table)
        if sum(each.num_rows for each in held) >= rows:
            yield pa.concat_tables(held)
            held = []
    if held:
        yield pa.concat_tables(held)


def _by_symbol(table: pa.Table) -> Iterator[tuple[str, pa.Table]]:
    coded = table["symbol"].combine_chunks().dictionary_encode()
    names = coded.dictionary.to_pylist()
    rows = table.select(SCHEMA.names)
    if len(names) > 1:
        order = pc.array_sort_indices(coded.indices)  # stable
        columns = (column.combine_chunks() for column in rows.columns)
        rows = pa.table(
            [each if _is_constant(each) else each.take(order) for each in columns], schema=SCHEMA
        )
    start = 0
    # Codes, and so their counts, come in order of first appearance.
    for name, count in zip(names, coded.indices.value_counts().field(1).to_pylist(), strict=True):
        yield name, rows.slice(start, count)
        start += count


def _is_constant(column: pa.Array) -> bool:
    """Half of the columns are, in any one format."""
    return bool(column.null_count == len(column)) if column.null_count else all_alike(column)


class Reader:
    def __init__(self, folder: RunFolder) -> None:
        self._folder = folder
        self._files: dict[str, Any] = {}
        self.left_out: Counter[str] = Counter()

    def chunks(self, stock: SymbolRows) -> Iterator[pa.RecordBatch]:
        """A symbol's rows from every input, by time; at one time, by input and then file order."""
        streams = [self._pieces(pieces) for _, pieces in sorted(stock.pieces.items())]
        rows = streams[0] if len(streams) == 1 else _merged(streams)
        return without_overlap(rows, stock.order_ends, self.left_out) if stock.order_ends else rows

    def side_by_side(self, stock: SymbolRows, inputs: Iterable[int]) -> Iterator[pa.RecordBatch]:
        """A symbol's rows from some inputs, by time and in long batches, each with its `input`."""
        streams = [self._marked(number, stock.pieces[number]) for number in inputs]
        for rows in _grouped(map(pa.table, _merged(streams)), _ROWS_A_PIECE):
            names = ["input" if name == "new_ref" else name for name in SCHEMA.names]
            yield from rows.rename_columns(names).combine_chunks().to_batches()

    def _marked(self, number: int, pieces: Pieces) -> Iterator[pa.RecordBatch]:
        for piece in self._pieces(pieces):
            yield piece.set_column(_NEW_REF, "new_ref", pa.repeat(number, piece.num_rows))

    def _pieces(self, pieces: Pieces) -> Iterator[pa.RecordBatch]:
        for file, batches in pieces:
            yield from map(self._open(file).get_batch, batches)

    def _open(self, file: str) -> Any:
        """One that is forgotten closes when its last reader has finished."""
        if file not in self._files:
            if len(self._files) >= _MOST_OPEN:
                self._files.popitem()
            options = pa.ipc.IpcReadOptions(use_threads=False)
            stream = self._folder.open(place_of(file))
            self._files[file] = pa.ipc.open_file(stream, options=options)
        return self._files[file]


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


def as_columns(chunk: pa.RecordBatch) -> Columns:
    packed = [
        column.buffers()[1].slice(8 * column.offset, 8 * len(column)).to_pybytes()
        for column in chunk.columns[: len(NUMBERS)]
    ]
    return Columns(packed, among(chunk["action"], *EARLY).true_count > 0)
