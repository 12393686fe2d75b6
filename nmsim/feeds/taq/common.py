"""What TAQ's quotes and trades share, as WRDS exports them and as the Daily TAQ files have them."""

import re
from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from nmsim.feeds import columns
from nmsim.feeds.reading import Reading
from nmsim.feeds.rows import MISSING, Rows, among
from nmsim.feeds.times import midnight, parse_clock, parse_date
from nmsim.inputs.header import Header
from nmsim.inputs.venue_codes import SIP_CODES, parse_exchange_code

SPELLINGS: dict[str, tuple[str, ...]] = {
    "date": ("date", "tradedate", "tradingdate", "quotedate"),
    "time": ("timem", "time"),
    "nanos": ("timemnano",),
    "venue": ("ex", "exchange"),
    "symbol": ("symroot", "symbol"),
    "suffix": ("symsuffix",),
}
CTA, UTP = "C", "N"  # as a row's source

_LIKE_A_DATE = re.compile(r"^date|(?<!up)date$|(^|[_ ])(dt|day)$", re.IGNORECASE)


def date_problem(header: Header) -> str | None:
    """To pass over a column that looks like the date would put the rows on another day."""
    name = (
        None if "date" in header.fields else next(filter(_LIKE_A_DATE.search, header.names), None)
    )
    return name and f"{name} may be the rows' date: call it DATE if it is, and remove it if not"


class Sources:
    """Which SIP carried each row. UTP carries the stocks that Nasdaq lists, and only those."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._utp_from: dict[str, int] = {}  # by symbol, the first line to show it

    def of(self, rows: Rows, symbols: pa.Array) -> pa.Array:
        """`CTA`, `UTP`, or empty if nothing has told yet."""
        stated = codes(rows, "source", _parse_source)
        unstated, on_utp = pc.equal(stated, ""), pc.equal(stated, UTP)
        if unstated.true_count and "venue" in rows.text:
            # Nasdaq is exchange Q on UTP, and T on the other tapes.
            as_q = rows.parse("venue", lambda cell: cell.upper() == "Q", pa.bool_())
            on_utp = pc.or_(on_utp, pc.and_(unstated, as_q))
        if on_utp.true_count:
            self._learn(symbols.filter(on_utp), rows.lines.filter(on_utp))
        if not unstated.true_count or not self._utp_from:
            return stated
        known = pc.index_in(symbols, pa.array(self._utp_from.keys(), pa.string()))
        since = pa.array(self._utp_from.values(), pa.int64()).take(known)
        shown = pc.greater_equal(rows.lines, since).fill_null(False)
        return pc.if_else(pc.and_(unstated, shown), UTP, stated)

    def carried(self) -> set[str]:
        return set(self._utp_from)

    def _learn(self, symbols: pa.Array, lines: pa.Array) -> None:
        names = symbols.unique().drop_null()
        first = lines.take(pc.index_in(names, symbols))
        for name, line in zip(names.to_pylist(), first.to_pylist(), strict=True):
            self._utp_from.setdefault(name, line)
            self._reading.symbols.setdefault(name, {})["listing"] = "NASDAQ"


def common_columns(rows: Rows, reading: Reading) -> dict[str, pa.Array]:
    options, size = reading.options, len(rows.lines)
    constants = {"venue": options.venue, "symbol": options.symbol}
    absent = constants.keys() - rows.text.keys()
    common = {name: pa.repeat(constants[name] or "", size) for name in absent}
    common["time"] = _time(rows, reading)
    if "venue" in rows.text:
        common["venue"] = rows.parse("venue", parse_sender, pa.string())
    if "symbol" in rows.text:
        common["symbol"] = _symbol(rows)
    common["conditions"] = codes(rows, "conditions")
    return common


def parse_sender(cell: str) -> str:
    """The SIP itself is the venue with no name."""
    return "" if cell.upper() in SIP_CODES else parse_exchange_code(cell)


def codes(rows: Rows, field: str, one: Callable[[str], str] | None = None) -> pa.Array:
    """A column of codes, which is blank if the file does not have it."""
    if field not in rows.text:
        return pa.repeat("", len(rows.lines))
    return rows.parse(field, one or _parse_conditions, pa.string())


def _time(rows: Rows, reading: Reading) -> pa.Array:
    day = reading.midnight()
    if "date" in rows.text:
        chosen = reading.options.date
        day = rows.parse("date", lambda cell: midnight(parse_date(cell, chosen)), pa.int64())
    time = pc.add(rows.parse("time", parse_clock, pa.int64(), columns.clocks), day)
    if "nanos" in rows.text:  # WRDS's database keeps the last three digits apart
        rows.zero("nanos", among(rows.text["nanos"], *MISSING))
        time = pc.add(pc.multiply(pc.divide(time, 1000), 1000), rows.count("nanos", most=999))
    return time


def _symbol(rows: Rows) -> pa.Array:
    root = rows.symbol()
    if "suffix" not in rows.text:
        return root
    suffix = rows.parse("suffix", _parse_suffix, pa.string())
    if not suffix.null_count and not pc.max(pc.binary_length(suffix)).as_py():
        return root
    return pc.binary_join_element_wise(root, suffix, "")


def _parse_suffix(cell: str) -> str:
    if cell.upper() in MISSING:
        return ""
    if not cell.replace(".", "").isalnum() or not cell.isascii():
        raise ValueError("is not a symbol's suffix")
    return "." + cell.upper().strip(".")


def _parse_source(cell: str) -> str:
    source = "" if cell in MISSING else cell.upper()
    if source not in ("", CTA, UTP):
        raise ValueError(f"is neither {CTA} (CTA) nor {UTP} (UTP)")
    return source


def _parse_conditions(cell: str) -> str:
    # Their positions say nothing that the letters do not, and trimming would shift them.
    codes = "" if cell.upper() in MISSING else cell.upper().replace(" ", "").removesuffix(".0")
    if not re.fullmatch(r"[A-Z0-9@]{0,4}", codes):
        raise ValueError("is not a set of condition codes")
    return codes
