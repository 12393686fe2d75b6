"""Prices, sizes, times and names as users write them, read exactly.

Each class is a field type for `schema.convert`; its `parse` raises ValueError in plain words.
The spellings are those of `cells` and `times`, which read market data too. The limits are here.
"""

from __future__ import annotations

import datetime
import re
from decimal import Decimal
from functools import lru_cache

from nmsim.inputs import cells
from nmsim.inputs.errors import FieldError
from nmsim.inputs.times import AmbiguousDate, has_date, is_zoned, midnight, parse_date, parse_moment
from nmsim_core.model import times
from nmsim_core.model.calendar import next_session, that_day
from nmsim_core.model.prices import DOLLAR, dollars, present

MAX_PRICE = 1_000_000 * DOLLAR
MAX_SHARES = 999_999_999
MAX_NAME = 128
MAX_DURATION = 366 * times.DAY
LAST_YEAR = 2090  # with room to spare before the engine's `NEVER`

DEFAULT_DATE = "2016-11-01"  # a Tuesday, just after the pilot's last phase-in
DEFAULT_START = "10:00:00"

Dollars = Decimal | str | int | float

_EPOCH = datetime.date(1970, 1, 1)
_UNITS = {
    "ns": 1,
    "us": times.MICROSECOND,
    "ms": times.MILLISECOND,
    "s": times.SECOND,
    "m": times.MINUTE,
    "h": times.HOUR,
}
_DURATION = re.compile(r"(\d{1,18}(?:\.\d{1,9})?) ?(ns|us|ms|s|m|h)", re.ASCII)
_FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "on", "1"), True),
    **dict.fromkeys(("false", "f", "no", "n", "off", "0"), False),
}
_TOO_DEAR = "is above the limit of $1,000,000"
_YEARS = f"in the years 1971 to {LAST_YEAR}"


def shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _text(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}" if abs(value.adjusted()) < 30 else str(value)
    if isinstance(value, float):  # the shortest decimal that gives it is what its author typed
        return f"{Decimal(float.__repr__(value)):f}"  # numpy's own repr has the type's name
    return str(value).strip()


@lru_cache(maxsize=1 << 16)
def _micros(text: str) -> int:
    try:  # the sign stays, as a plus, so that a second one is refused
        amount = cells.parse_price(re.sub(r"^[-+]\$?", "+", text))
    except ValueError as error:
        raise ValueError(f"{shown(text)} {_of_dollars(str(error))}") from None
    if amount > MAX_PRICE:
        raise ValueError(f"{shown(text)} {_TOO_DEAR}")
    return -amount if text.startswith("-") else amount


def _of_dollars(cause: str) -> str:
    if cause == cells.AMBIGUOUS:
        return cause
    plainer = {cells.TOO_FINE: "has more than six decimals", cells.TOO_DEAR: _TOO_DEAR}
    return plainer.get(cause, "is not an amount of dollars, such as 10.05")


def word(value: object) -> str:
    """One spelling for a keyword: `Sell Short`, `sell-short` and `SELL_SHORT` are all the same."""
    return str(value).strip().lower().replace(" ", "_").replace("-", "_").removesuffix(".0")


class Amount(int):
    """Micro-dollars of either sign: an offset or a fee."""

    @staticmethod
    def parse(value: object) -> int:
        return _micros(value if type(value) is str and value[-1:].isdigit() else _text(value))


class Price(int):
    @staticmethod
    def parse(value: object) -> int:
        price = Amount.parse(value)
        if price <= 0:
            raise ValueError(f"{shown(value)} is not above zero")
        return price


class Count(int):
    """A whole number, zero included."""

    @staticmethod
    def parse(value: object) -> int:
        if type(value) is not int:
            text = _text(value).replace("_", "")
            try:  # here 1.000 is 1: only a spreadsheet writes a thousand so
                value = cells.parse_count(re.sub(r"^([0-9]+)\.0*$", r"\1", text))
            except ValueError:
                raise ValueError(
                    f"{shown(value)} is not a whole number from 0 to {MAX_SHARES:,}"
                ) from None
        if not 0 <= value <= MAX_SHARES:
            raise ValueError(f"{value} is not a whole number from 0 to {MAX_SHARES:,}")
        return value


class Shares(int):
    @staticmethod
    def parse(value: object) -> int:
        if type(value) is int and 0 < value <= MAX_SHARES:
            return value
        try:
            if shares := Count.parse(value):
                return shares
        except ValueError:
            pass
        raise ValueError(f"{shown(value)} is not a whole number from 1 to {MAX_SHARES:,}")


class Flag(int):
    @staticmethod
    def parse(value: object) -> int:
        flag = _FLAGS.get(word(value))
        if flag is None:
            raise ValueError(f"{shown(value)} is neither true nor false")
        return flag


class Name(str):
    """An id or a label: any printable text."""

    @staticmethod
    def parse(value: object) -> str:
        name = str(value) if isinstance(value, (str, int)) else ""
        if not 0 < len(name) <= MAX_NAME or not name.isprintable():
            raise ValueError(
                f"{shown(value)} is not a name of 1 to {MAX_NAME} printable characters"
            )
        return name


class Duration(int):
    @staticmethod
    def parse(value: object) -> int:
        if isinstance(value, datetime.timedelta):
            value = f"{value // datetime.timedelta(microseconds=1)}us"
        text = str(value).strip().lower().replace("\N{MICRO SIGN}", "u")
        match = _DURATION.fullmatch("0s" if text == "0" else text)
        if match is None:
            raise ValueError(f"{shown(value)} is not a duration, such as 250us, 10ms, 15s or 5m")
        nanos = int(Decimal(match[1]) * _UNITS[match[2]])
        if nanos > MAX_DURATION:
            raise ValueError(f"{shown(value)} is above the limit of 366 days")
        return nanos


class Date(int):
    """The engine's time at that day's midnight."""

    @staticmethod
    def parse(value: object) -> int:
        try:
            date = parse_date(str(value).strip())
        except AmbiguousDate as error:
            raise ValueError(f"{shown(value)} {error}") from None
        except ValueError:
            raise ValueError(f"{shown(value)} is not a date {_YEARS}, such as 2016-11-01") from None
        return _in_our_years(midnight(date))


def _in_our_years(time: int) -> int:
    if date_of(time).year > LAST_YEAR:
        raise ValueError(f"{date_of(time)} is outside the years 1971 to {LAST_YEAR}")
    return time


class Moment(int):
    """A time of day; or, where a date came with it, the engine's time, which is far larger."""

    @staticmethod
    def parse(value: object) -> int:
        text = str(value).strip()
        try:
            # A bare number's unit shows only in a whole column: 1000 could be meant as 10:00.
            time = parse_moment(text if ":" in text or is_zoned(text) else "")
        except AmbiguousDate as error:
            raise ValueError(f"{shown(value)} {error}") from None
        except ValueError:
            dated = f", or one with a date {_YEARS}" * has_date(text)
            raise ValueError(
                f"{shown(value)} is not an Eastern time, such as 09:30:00{dated}"
            ) from None
        return _in_our_years(time)


def time_meant(moment: int, now: int, last_set: int) -> int:
    """What `until` means. Steps take a little time, so the time last asked for is still now."""
    time = moment if moment >= times.DAY else now - now % times.DAY + moment
    close = that_day(times.CLOSING, now)
    if time < last_set and moment < times.DAY and now % times.DAY >= close:
        time = next_session(now) + moment
    if time < last_set:
        at = times.clock(now)[:8]
        raise FieldError(
            f"the clock is already at {at}; before the close, another day needs its date"
        )
    if time > now + MAX_DURATION:
        raise FieldError("that is beyond the limit of 366 days in one step")
    return max(time, now)


def date_of(time: int) -> datetime.date:
    return _EPOCH + datetime.timedelta(days=time // times.DAY)


@lru_cache(maxsize=1 << 16)
def money(micros: int) -> Decimal:
    return Decimal(dollars(micros))


@lru_cache(maxsize=1 << 16)
def price_or_none(price: int) -> Decimal | None:
    return money(price) if present(price) else None
