"""Readers that turn recorded market data into one stream of events. See docs/formats.md.

Names that need pyarrow load on first use, so `nmsim.feeds.symbols` and `nmsim.feeds.text` are
cheap to import.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from nmsim.feeds.options import ReadOptions
from nmsim.feeds.venues import VENUES

if TYPE_CHECKING:
    from nmsim.feeds.feed import ORDER_FLOW, Feed
    from nmsim.feeds.formats import join_parts, open_feed

__all__ = ["ORDER_FLOW", "VENUES", "Feed", "ReadOptions", "join_parts", "open_feed"]

_LAZY = {"Feed": "feed", "ORDER_FLOW": "feed", "join_parts": "formats", "open_feed": "formats"}

if not TYPE_CHECKING:  # or mypy would accept any name

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)
