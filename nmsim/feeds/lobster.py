"""LOBSTER's message files: one Nasdaq stock's order events for one day."""

import re
from collections.abc import Iterator, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from nmsim.errors import InputError
from nmsim.feeds import columns
from nmsim.feeds.actions import ADD, DELETE, EXECUTE, REDUCE, TRADE
from nmsim.feeds.header import Header, candidates, locate
from nmsim.feeds.reading import Reading
from nmsim.feeds.rows import among
from nmsim.feeds.schema import events
from nmsim.feeds.symbols import parse_symbol
from nmsim.feeds.table import read_table
from nmsim.feeds.times import parse_clock

SPELLINGS = {
    "time": ("time", "timesec", "timestamp", "seconds"),
    "type": ("type", "eventtype", "event", "messagetype", "msgtype", "ordertype"),
    "ref": ("orderid", "id", "order", "ref"),
    "size": ("size", "volume", "quantity", "qty", "shares"),
    "price": ("price",),
    "side": ("direction", "side", "tradedirection"),
}

_CROSS, _HALT = -1, -2
_TYPES = {"1": ADD, "2": REDUCE, "3": DELETE, "4": EXECUTE, "5": TRADE, "6": _CROSS, "7": _HALT}
_SIDES = {"1": 1, "-1": -1, "0": 0}
_MESSAGE = re.compile(r"[\d:.,]{5,}\|[1-7](\.0)?(\|-?\d[^|]*){3}\|[-+]?1(\.0)?(\|[^|]*)?\|*")


def implied_header(lines: Sequence[str]) -> Header | None:
    """The layout of a file as LOBSTER ships it, with no names on its columns."""
    for number, separator, cells in candidates(lines):
        if not _MESSAGE.fullmatch("|".join(cells)):
            continue
        above = [line.strip('" \t') for line in lines[: number - 1]]
        # Names that we do know, but not all six, may be in another order: do not guess.
        for line in above:
            places = locate(line.split(separator), SPELLINGS)
            if len(places) > 1 and any(list(SPELLINGS)[at % 6] != f for f, at in places.items()):
                return None
        # A damaged first row must be reported, not passed over as a title.
        first = next((at for at, line in enumerate(above) if re.match(r"\d{5}", line)), len(above))
        names = (*SPELLINGS, *[""] * (len(cells) - len(SPELLINGS)))
        return Header(separator, names, locate(names, SPELLINGS), first)
    return None


def read(header: Header, reading: Reading) -> Iterator[pa.RecordBatch]:
    symbol, day = _symbol(reading), reading.midnight()
    for rows in read_table(reading, header):
        # A halt has a price of -1 and says nothing about the book.
        rows = rows.where(pc.not_equal(rows.choice("type", _TYPES), _HALT))
        kind = rows.choice("type", _TYPES)
        cross = pc.equal(kind, _CROSS)
        action = pc.if_else(cross, TRADE, kind)
        rows.zero("ref", pc.equal(action, TRADE))
        time = rows.parse("time", parse_clock, pa.int64(), columns.seconds)
        ref, size, price = rows.count("ref"), rows.shares("size"), rows.ticks("price")
        side = rows.choice("side", _SIDES)
        rows.require_terms(pc.equal(action, ADD), side, price, size)
        priced = among(action, ADD, EXECUTE, TRADE)
        yield events(
            rows.lines,
            time=pc.add(time, day),
            symbol=symbol,
            venue="NASDAQ",
            action=action,
            ref=ref,
            side=pc.if_else(pc.and_not(priced, cross), side, 0),
            price=pc.if_else(priced, price, 0),
            qty=pc.if_else(pc.equal(action, DELETE), 0, size),
            conditions=pc.if_else(cross, "X", ""),
        )


def _symbol(reading: Reading) -> str:
    if reading.options.symbol:
        return reading.options.symbol
    for name in reading.source.names:
        if match := re.match(r"([A-Za-z][A-Za-z.]*)_\d{4}-\d\d-\d\d", name):
            return parse_symbol(match[1])
    raise InputError(
        f"{reading.source.path}: a LOBSTER file names its stock only in the file's name "
        "(AAPL_2012-06-21_...), and this one does not: give the symbol"
    )
