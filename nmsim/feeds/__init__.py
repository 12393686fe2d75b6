"""Readers that turn recorded market data into one stream of events. See docs/formats.md.

Names that need pyarrow load on first use, so `nmsim.feeds.symbols` and `nmsim.feeds.text` are
cheap to import.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nmsim.feeds.options import ReadOptions
from nmsim.feeds.symbols import normalise_symbol, read_symbols
from nmsim.feeds.venues import VENUES
from nmsim_core.messages import ADD, CLEAR, DELETE, EXECUTE, MODIFY, QUOTE, REDUCE, TRADE

if TYPE_CHECKING:
    from nmsim.feeds.feed import ORDER_FLOW, Feed
    from nmsim.feeds.formats import open_feed
    from nmsim.feeds.schema import SCHEMA

__all__ = [
    "ADD",
    "CLEAR",
    "DELETE",
    "EXECUTE",
    "MODIFY",
    "ORDER_FLOW",
    "QUOTE",
    "REDUCE",
    "SCHEMA",
    "TRADE",
    "VENUES",
    "Feed",
    "ReadOptions",
    "normalise_symbol",
    "open_feed",
    "read_symbols",
]

_LAZY = {"Feed": "feed", "ORDER_FLOW": "feed", "open_feed": "formats", "SCHEMA": "schema"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)
