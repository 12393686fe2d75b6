"""A block of rows as columns of text, and the typed columns that a reader asks of it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from nmsim.feeds import columns
from nmsim.inputs import cells
from nmsim.inputs.symbols import parse_symbol
from nmsim.inputs.times import AmbiguousDate
from nmsim.inputs.values import Flag

# How SAS, R, pandas and databases write no value.
MISSING = ("", ".", "NA", "N/A", "n/a", "NAN", "NaN", "nan", "NULL", "null", "NONE", "None", "\\N")

Fault = Callable[[int, str], None]  # told a bad row's line and the cause


class Rows:
    """A cell that cannot be parsed is reported and comes back null. The feed drops its row."""

    def __init__(
        self,
        text: Mapping[str, pa.Array],
        lines: pa.Array,
        fault: Fault,
        labels: Mapping[str, str] | None = None,
        decimal_comma: bool = False,
    ) -> None:
        self.text = dict(text)
        self.lines = lines
        self.fault = fault
        self._labels = labels or {}
        self.decimal_comma = decimal_comma

    def where(self, mask: pa.Array) -> "Rows":
        if mask.true_count == len(mask):
            return self
        text = {field: column.filter(mask) for field, column in self.text.items()}
        return Rows(text, self.lines.filter(mask), self.fault, self._labels, self.decimal_comma)

    def parse(
        self,
        field: str,
        one: Callable[[str], Any],
        kind: pa.DataType,
        whole: Callable[[pa.Array], pa.Array] | None = None,
    ) -> pa.Array:
        """A column by `whole` if it is clean, and otherwise each distinct cell by `one`."""
        column = self.text[field]
        if whole and len(column):
            with suppress(ValueError):
                return whole(column)
            with suppress(ValueError):
                return whole(pc.utf8_trim_whitespace(column))
        if all_alike(column):  # a date, a lone symbol
            with suppress(ValueError):
                return pa.repeat(pa.scalar(one(column[0].as_py().strip()), kind), len(column))
        label = self._labels.get(field, field)

        def labelled(cell: str) -> Any:
            try:
                return one(cell.strip())
            except ValueError as error:
                if (plain := cells.unformatted(cell.strip())) != cell.strip():
                    with suppress(ValueError):
                        return one(plain)
                cause = f"{cell.strip()[:40]!r} {error}" if cell.strip() else "is blank"
                remedy = ", or give --date" * isinstance(error, AmbiguousDate)
                raise ValueError(f"{label} {cause}{remedy}") from None

        return self.each_distinct(column, labelled, kind)

    def each_distinct(self, column: pa.Array, one: Callable[[str], Any], kind: Any) -> pa.Array:
        encoded = column.dictionary_encode()
        values, causes = [], {}
        for code, cell in enumerate(encoded.dictionary.to_pylist()):
            try:
                values.append(one(cell))
            except ValueError as error:
                values.append(None)
                causes[code] = str(error)
        if causes:
            bad = among(encoded.indices, *causes)
            codes = encoded.indices.filter(bad).to_pylist()
            for line, code in zip(self.lines.filter(bad).to_pylist(), codes, strict=True):
                self.fault(line, causes[code])
        return pa.array(values, kind).take(encoded.indices)

    def choice(
        self, field: str, meanings: Mapping[str, int], blank: Sequence[str] = ()
    ) -> pa.Array:
        """A cell that is one of `blank` is 0."""

        def one(cell: str) -> int:
            if cell in blank:
                return 0
            key = cell.upper().removeprefix("+").removesuffix(".0")
            if key not in meanings:
                raise ValueError(f"is none of {', '.join(filter(None, meanings))}")
            return meanings[key]

        return self.parse(field, one, pa.int8())

    def flag(self, field: str) -> pa.Array:
        """False where the cell is blank or the column is absent."""

        def one(cell: str) -> bool:
            try:
                return cell not in MISSING and bool(Flag.parse(cell))
            except ValueError:
                raise ValueError("is neither true nor false") from None

        if field not in self.text:
            return pa.repeat(False, len(self.lines))
        return self.parse(field, one, pa.bool_())

    def count(self, field: str, most: int = cells.MOST_COUNT) -> pa.Array:
        one = partial(cells.parse_count, decimal_comma=self.decimal_comma, most=most)
        return self.parse(field, one, pa.int64(), partial(columns.counts, most=most))

    def digits(self, field: str, most: int = cells.MOST_COUNT) -> pa.Array:
        """A fixed-width number, in which anything but a digit is damage."""

        def one(cell: str) -> int:
            if not cell.isdecimal():
                raise ValueError("is not a number")
            return cells.parse_count(cell, most=most)

        return self.parse(field, one, pa.int64(), partial(columns.counts, most=most))

    def shares(self, field: str) -> pa.Array:
        return self.count(field, cells.MOST_SHARES)

    def price(self, field: str) -> pa.Array:
        one = partial(cells.parse_price, decimal_comma=self.decimal_comma)
        return self.parse(field, one, pa.int64(), columns.prices)

    def ticks(self, field: str) -> pa.Array:
        """A price written in hundredths of a cent."""
        return pc.multiply(self.count(field, cells.MOST_PRICE // 100), 100)

    def symbol(self, one: Callable[[str], str] = parse_symbol) -> pa.Array:
        return self.parse("symbol", one, pa.string())

    def zero(self, field: str, mask: pa.Array) -> None:
        """Read these cells as 0, whatever they hold: in such rows the field means nothing."""
        if mask.true_count:
            self.text[field] = pc.if_else(mask, "0", self.text[field])

    def refuse(self, mask: pa.Array, cause: str) -> None:
        if mask.true_count:
            for line in self.lines.filter(mask).to_pylist():
                self.fault(line, cause)

    def require_terms(self, added: Any, side: pa.Array, price: pa.Array, qty: pa.Array) -> None:
        """Refuse the new orders, `added` being a mask or True for all, that could not rest."""
        for name, column in (("side", side), ("price", price), ("size", qty)):
            self.refuse(pc.and_(added, pc.equal(column, 0)), f"a new order has no {name}")


def all_alike(column: pa.Array) -> bool:
    return (
        len(column) > 0 and column[0] == column[-1] and not pc.equal(column, column[0]).false_count
    )


def combinations(*texts: pa.Array) -> tuple[list[tuple[str, ...]], pa.Array]:
    """The distinct rows of some columns of codes, and each row's place among them."""
    same = {place: each[0].as_py() for place, each in enumerate(texts) if _is_one_code(each)}
    varied = [each for place, each in enumerate(texts) if place not in same]
    if not varied:
        return [tuple(same.values())], pa.repeat(pa.scalar(0, pa.int32()), len(texts[0]))
    joined = varied[0] if len(varied) == 1 else pc.binary_join_element_wise(*varied, "|")
    coded = joined.dictionary_encode()
    parts = (iter(each.split("|")) for each in coded.dictionary.to_pylist())
    places = range(len(texts))
    rows = [tuple(same[at] if at in same else next(each) for at in places) for each in parts]
    return rows, coded.indices


def _is_one_code(column: pa.Array) -> bool:
    return not column.null_count and all_alike(column)


def among(column: pa.Array, *values: object) -> pa.Array:
    return pc.is_in(column, pa.array(values, column.type))


def numbered(first: int, size: int) -> pa.Array:
    """first, first + 1, and so on."""
    return pc.cumulative_sum(pa.repeat(pa.scalar(1, pa.int64()), size), start=first - 1)
