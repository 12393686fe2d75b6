"""One symbol's rows as plain values: prices in micro-dollars, times in nanoseconds."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from nmsim.tables.reading import Run

Row = dict[str, Any]

# Python values take far more room than Arrow's, so only so many rows are converted at once.
_BATCH = 20_000


def records(
    run: Run, table: str, symbol: str, names: Sequence[str], wanted: pc.Expression | None = None
) -> Iterator[tuple[Any, ...]]:
    for whole in run.pieces(table, symbol):
        piece = whole if wanted is None else whole.filter(wanted)
        for start in range(0, piece.num_rows, _BATCH):
            yield from zip(
                *(_values(piece[name].slice(start, _BATCH)) for name in names), strict=True
            )


def rows_naming(
    run: Run, table: str, symbol: str, ids: Collection[str], columns: tuple[str, str]
) -> Iterator[Row]:
    """The rows that have one of `ids` in either column."""
    wanted = pa.array(list(ids), pa.string())
    for piece in run.pieces(table, symbol):
        rows = piece.filter(pc.or_(*(pc.is_in(piece[name], wanted) for name in columns)))
        for values in zip(*map(_values, rows.columns), strict=True):
            yield dict(zip(rows.column_names, values, strict=True))


def _values(column: pa.ChunkedArray) -> list[Any]:
    if pa.types.is_decimal(column.type):
        unscaled = column.combine_chunks().view(pa.decimal128(18, 0))
        return list(unscaled.cast(pa.int64()).to_pylist())
    if pa.types.is_timestamp(column.type):
        return list(column.cast(pa.int64()).to_pylist())
    return list(column.to_pylist())
