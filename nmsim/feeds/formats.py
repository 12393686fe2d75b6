"""Recognising a file's format by its content."""

import dataclasses
from functools import partial

from nmsim.errors import InputError
from nmsim.feeds import taq
from nmsim.feeds.feed import Feed, Reader
from nmsim.feeds.header import Header, candidates, locate, repeated_name, split_lines
from nmsim.feeds.options import ReadOptions
from nmsim.feeds.source import Source
from nmsim.feeds.symbols import parse_symbol
from nmsim.feeds.text import decode_narrow, wide_encoding
from nmsim.feeds.times import YEARS

_HEAD = 1 << 16


def open_feed(path: str, options: ReadOptions) -> Feed:
    options = _checked(options, path)
    with Source(path) as source:
        head = source.read(_HEAD)
    return Feed(path, options, *_recognise(head, path, options))


def _checked(options: ReadOptions, path: str) -> ReadOptions:
    if options.date and options.date.year not in YEARS:
        raise InputError(f"{path}: the date {options.date} is out of range")
    try:
        symbol = parse_symbol(options.symbol) if options.symbol else None
    except ValueError as error:
        raise InputError(f"{path}: {options.symbol!r} {error}") from None
    venue = (options.venue or "").strip().upper() or None
    return dataclasses.replace(options, symbol=symbol, venue=venue)


def _recognise(head: bytes, path: str, options: ReadOptions) -> tuple[str, Reader]:
    encoding = wide_encoding(head)
    text = head.decode(encoding, errors="replace") if encoding else decode_narrow(head)
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    for number, separator, names in candidates(split_lines(text)):
        for kind, spellings, needs, read in (
            (
                "quotes",
                taq.QUOTE_SPELLINGS,
                {"bid", "bid_size", "ask", "ask_size"},
                taq.read_quotes,
            ),
            ("trades", taq.TRADE_SPELLINGS, {"price", "size"}, taq.read_trades),
        ):
            header = Header(separator, tuple(names), locate(names, spellings), number)
            if header.fields.keys() >= needs | {"time", "venue", "symbol"}:
                if name := repeated_name(header):
                    raise InputError(f"{path}:{number}: two columns are called {name}")
                return f"taq-{kind}", partial(read, header)
    raise InputError(f"{path}: unknown format")
