"""Writes events into one Parquet file for each table, and hashes them on the way."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from nmsim.tables.columns import as_json, build
from nmsim.tables.folder import RunFolder
from nmsim.tables.row_buffer import RowBuffer, Rows, Window
from nmsim.tables.schema import SERIES, TABLES
from nmsim.tables.series import SeriesWriter
from nmsim_core.model.events import Event
from nmsim_core.model.times import DAY

_EVENTS_A_ROW_GROUP = 100_000
# These rise steadily, so differences are small and a dictionary is of no use.
_RISING = ("time", "venue_time", "seq", "seen", "event_no", "snapshot")


class TableWriter:
    def __init__(
        self,
        folder: RunFolder,
        part: int,
        nodes: list[str],
        depth: bool = False,
        since: int = 0,
        until: int = DAY,
        day: int = 0,
    ) -> None:
        """`since` and `until` are the times of day between which events are kept, along with
        what stands at `since`. Nothing before the midnight `day` is kept."""
        self._folder = folder
        self._part = part
        self._nodes = nodes
        self._tables = [name for name in TABLES if depth or name != "depth"]
        self.since, self.until, self._day = since, until, day
        self._windows: dict[str, Window] = {}
        self._files: dict[str, Any] = {}
        self._numbered: dict[str, int] = {}
        self._hashes: dict[str, dict[str, Any]] = {}
        self.rows = dict.fromkeys(self._tables, 0)
        self._symbol = ""
        # The ids of a strategy's orders, each with the last `seq` that it had heard by then.
        self.strategy_orders: dict[str, int] = {}
        self.series = SeriesWriter(folder, part)
        self._buffer = RowBuffer(self.strategy_orders)
        self._rows: list[Rows] = [getattr(self._buffer, name) for name in self._tables]
        self._held = 0
        # Runs of one symbol's events: the symbol, and each table's length where it ends.
        self._runs: list[tuple[str, list[int]]] = []

    def add(self, symbol: str, events: list[Event]) -> None:
        if symbol != self._symbol:
            self._end_run()
            self._symbol = symbol
        if (self.since or self.until < DAY or self._day) and symbol not in self._windows:
            self._windows[symbol] = Window(self.since, self.until, self._day)
        number, window = self._numbered.get(symbol, 0), self._windows.get(symbol)
        self._numbered[symbol] = self._buffer.enter(events, number, window)
        self._held += len(events)
        if self._held >= _EVENTS_A_ROW_GROUP:
            self._flush(False)

    def end(self, symbol: str) -> None:
        """A symbol has been played. What stood at `since` is kept even if nothing followed it."""
        if symbol in self._windows:
            self.add(symbol, [])
            self._buffer.enter_standing(self._windows.pop(symbol))

    def close(self) -> dict[str, str]:
        """Each symbol's digest."""
        self._flush(True)
        self.series.close()
        self.rows |= {SERIES: self.series.rows} if self.series.rows else {}
        for file, stream in self._files.values():
            file.close()
            stream.close()
        return {
            symbol: combine(
                {key: each.hexdigest() for key, each in self._hashes.get(symbol, {}).items()}
            )
            for symbol in self._numbered
        }

    def _end_run(self) -> None:
        self._runs.append((self._symbol, [rows.count() for rows in self._rows]))

    def _flush(self, last: bool) -> None:
        self._end_run()
        for place, (name, rows) in enumerate(zip(self._tables, self._rows, strict=True)):
            if rows.count() or (last and name not in self._files):
                self._write(
                    name, self._table(name, rows, [(s, ends[place]) for s, ends in self._runs])
                )
            rows.clear()
        self._buffer.instructions, self._held, self._runs = [], 0, []

    def _table(self, name: str, rows: Rows, runs: list[tuple[str, int]]) -> pa.Table:
        numbers = memoryview(rows.numbers.getvalue()).cast("q")
        width = len(TABLES[name].numbers)
        symbols, start = [pa.array([], pa.string())], 0
        for symbol, length in runs:
            end = length // width
            if end > start:
                symbols.append(pa.repeat(symbol, end - start))
                if name != "depth":
                    self._hash(symbol, name, numbers[start * width : length], rows, start, end)
            start = end
        flat = pa.Array.from_buffers(pa.int64(), len(numbers), [None, pa.py_buffer(numbers)])
        return build(
            name,
            pa.concat_arrays(symbols),
            flat,
            rows.texts,
            self._buffer.instructions,
            self._nodes,
        )

    def _hash(
        self, symbol: str, name: str, numbers: memoryview, rows: Rows, start: int, end: int
    ) -> None:
        """One running hash for each stream, so that it cannot matter where a row group ends."""
        streams: dict[str, bytes | memoryview] = {name: numbers}
        if width := len(TABLES[name].texts):
            streams[f"{name} text"] = "\0".join(
                [*rows.texts[start * width : end * width], ""]
            ).encode()
        if name == "orders":
            streams["terms"] = "".join(map(as_json, self._buffer.instructions[start:end])).encode()
        hashes = self._hashes.setdefault(symbol, {})
        for key, data in streams.items():
            if key not in hashes:
                hashes[key] = hashlib.sha256()
            hashes[key].update(data)

    def _write(self, name: str, table: pa.Table) -> None:
        if name not in self._files:
            stream = self._folder.create_part(name, self._part)
            rising = [column for column in table.column_names if column in _RISING]
            file = pq.ParquetWriter(
                stream,
                table.schema,
                use_dictionary=[column for column in table.column_names if column not in rising],
                column_encoding=dict.fromkeys(rising, "DELTA_BINARY_PACKED"),
                write_statistics=["time", "symbol"],
                store_decimal_as_integer=True,
            )
            self._files[name] = file, stream
        self._files[name][0].write_table(table)
        self.rows[name] += table.num_rows


def combine(digests: Mapping[str, str]) -> str:
    lines = "".join(f"{key} {digest}\n" for key, digest in sorted(digests.items()))
    return hashlib.sha256(lines.encode()).hexdigest()
