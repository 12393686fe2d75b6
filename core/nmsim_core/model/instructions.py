"""An order's instructions, in the words that scenarios, Python and gRPC all use.

Each instruction is declared once, as a field of `Instructions`. The parser, the wire format, the
tables and the order-flow columns all work from those declarations.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, Final

from nmsim_core.model.state import State

BUY: Final = "buy"
SELL: Final = "sell"
SELL_SHORT: Final = "sell_short"

LIMIT: Final = "limit"
MARKET: Final = "market"
PRIMARY_PEG: Final = "primary_peg"
MARKET_PEG: Final = "market_peg"
MIDPOINT_PEG: Final = "midpoint_peg"
MARKET_MAKER_PEG: Final = "market_maker_peg"
SUPPLEMENTAL_PEG: Final = "supplemental_peg"
RPI: Final = "rpi"
NEVER_SHOWN: Final = [MARKET_PEG, MIDPOINT_PEG, SUPPLEMENTAL_PEG, RPI]
TYPES: Final = [LIMIT, MARKET, PRIMARY_PEG, MARKET_MAKER_PEG, *NEVER_SHOWN]

DAY: Final = "day"
IOC: Final = "ioc"
FOK: Final = "fok"
AT_OPEN: Final = "open"
AT_CLOSE: Final = "close"

NO_ISO: Final = "none"
ISO: Final = "iso"
TRADE_AT: Final = "trade_at"

SINGLE: Final = "single"
MULTIPLE: Final = "multiple"
ADJUST: Final = "adjust"
CANCEL: Final = "cancel"
SLIDES: Final = [SINGLE, MULTIPLE, ADJUST, CANCEL]

CANCEL_NEWEST: Final = "cancel_newest"
CANCEL_OLDEST: Final = "cancel_oldest"
CANCEL_BOTH: Final = "cancel_both"
CANCEL_SMALLEST: Final = "cancel_smallest"
DECREMENT: Final = "decrement"
STPS: Final = [CANCEL_NEWEST, CANCEL_OLDEST, CANCEL_BOTH, CANCEL_SMALLEST, DECREMENT]

BOOK: Final = "book"
DMM: Final = "DMM"

SWEEP: Final = "sweep"
BLOCK: Final = "block"

# Features are what a rulebook offers or refuses. Every type but `limit` is one too.
HIDDEN: Final = "hidden"
RESERVE: Final = "display_qty"
ROUTE: Final = "route"
SUPER_AGGRESSIVE: Final = "route: super_aggressive"
FILL_OR_KILL: Final = "tif: fok"
AUCTION_ONLY: Final = "tif: open, close"
SWEEP_MARK: Final = "iso: iso"
TRADE_AT_MARK: Final = "iso: trade_at"
LASTING_TRADE_AT: Final = "iso: trade_at, not IOC"
FLOOR_TRADE_AT: Final = "iso: trade_at, as a floor quote"
POST_ONLY: Final = "post_only"
PARTIAL_POST_ONLY: Final = "max_remove_pct"
SLIDE_CHOICE: Final = "slide: multiple, adjust"
ALT_PEG: Final = "alt_peg"
DISCRETION: Final = "discretion"
MIN_QTY: Final = "min_qty"
STOP: Final = "stop"
STP: Final = "stp: cancel_newest, cancel_oldest"
STP_BY_SIZE: Final = "stp: cancel_both, cancel_smallest, decrement"
RETAIL: Final = "retail"
FLOOR: Final = "participant"
D_QUOTE: Final = "floor_quote: d"
G_QUOTE: Final = "floor_quote: g"
BUY_MINUS_ZERO_PLUS: Final = "buy_minus_zero_plus"
ROUTER_ONLY: Final = "strategy, target"

# How users write a value: `nmsim.inputs.instructions` has a parser for each. A list of words is a
# choice among them.
Kind = str | list[str]
Features = Callable[["Instructions"], list[str]]


def _declare(kind: Kind, default: object, features: Features | None = None) -> Any:
    """An order that changes the default needs `features`; or else the one of the field's name."""
    return field(default=default, metadata={"kind": kind, "features": features})


def _tif_features(i: Instructions) -> list[str]:
    return [FILL_OR_KILL] if i.all_or_none else [AUCTION_ONLY] if i.auction_only else []


def _iso_features(i: Instructions) -> list[str]:
    if i.iso == ISO:
        return [SWEEP_MARK]
    on_the_floor = i.participant not in (BOOK, DMM) or i.floor_quote != ""
    return [TRADE_AT_MARK] + [LASTING_TRADE_AT] * (i.tif != IOC) + [FLOOR_TRADE_AT] * on_the_floor


@dataclass(eq=False, kw_only=True)
class Instructions(State):
    """Many orders share one, so whatever can be derived or checked is done once, here."""

    type: str = _declare(TYPES, LIMIT, lambda i: [i.type])
    tif: str = _declare([DAY, IOC, FOK, AT_OPEN, AT_CLOSE], DAY, _tif_features)
    hidden: bool = _declare("flag", False, lambda i: [HIDDEN] * (i.type not in NEVER_SHOWN))
    display_qty: int = _declare("shares", 0)
    iso: str = _declare([NO_ISO, ISO, TRADE_AT], NO_ISO, _iso_features)
    route: bool | str = _declare(
        "route", False, lambda i: [ROUTE] + [SUPER_AGGRESSIVE] * i.super_aggressive
    )
    post_only: bool = _declare("flag", False)
    max_remove_pct: int = _declare("percent", -1)
    slide: str = _declare(SLIDES, SINGLE, lambda i: [SLIDE_CHOICE] * (i.slide != CANCEL))
    offset: int = _declare("amount", 0, lambda _: [])
    alt_peg: bool = _declare("flag", False)
    discretion: int = _declare("price", 0, lambda i: [DISCRETION] * (i.floor_quote != "d"))
    discretion_qty: int = _declare("shares", 0, lambda _: [])
    min_qty: int = _declare("shares", 0)
    mpid: str = _declare("name", "", lambda _: [])
    stp: str = _declare(STPS, "", lambda i: [STP if i.stp in STPS[:2] else STP_BY_SIZE])
    retail: bool = _declare("flag", False)
    participant: str = _declare("participant", BOOK)
    floor_quote: str = _declare(
        ["e", "d", "g"], "", lambda i: {"e": [], "d": [D_QUOTE], "g": [G_QUOTE]}[i.floor_quote]
    )
    buy_minus_zero_plus: bool = _declare("flag", False)
    strategy: str = _declare([SWEEP, BLOCK], SWEEP, lambda _: [ROUTER_ONLY])
    target: str = _declare("venue", "", lambda _: [ROUTER_ONLY])
    # A label by which an outside router's children name the order that they are for.
    parent: str = _declare("name", "", lambda _: [])
    stop: int = _declare("price", 0)

    def __post_init__(self) -> None:
        type, tif = self.type, self.tif
        # What differs from a plain Day limit order's. `Instructions(**given)` makes a copy.
        self.given: dict[str, Any] = {
            each.name: getattr(self, each.name)
            for each in fields(self)
            if getattr(self, each.name) != each.default
        }
        self.super_aggressive: bool = self.route == "super_aggressive"
        self.market = type == MARKET
        self.midpoint = type == MIDPOINT_PEG
        self.pegged = type not in (LIMIT, MARKET, RPI) or (type == RPI and self.offset != 0)
        self.never_takes = type in (SUPPLEMENTAL_PEG, RPI)
        self.immediate = tif in (IOC, FOK)
        self.auction_only = tif in (AT_OPEN, AT_CLOSE)
        self.all_or_none = tif == FOK
        self.marked = self.iso != NO_ISO
        self.adds_only = self.post_only or self.max_remove_pct >= 0
        # ISOs, pegs and Post Only orders never route, and no minimum holds across venues.
        self.routable = bool(self.route) and not (
            self.marked or self.pegged or self.adds_only or self.all_or_none or self.min_qty > 0
        )
        self.features = _features(self)
        self.contradiction = _contradiction(self)


DECLARED: Final[dict[str, Any]] = {each.name: each.metadata for each in fields(Instructions)}


def _features(i: Instructions) -> list[str]:
    """A venue names the first that it refuses, so what kind of order it is comes first."""
    found: list[str] = []
    for name in sorted(i.given, key=lambda name: name not in ("type", "hidden", RESERVE, ROUTE)):
        features = DECLARED[name]["features"]
        found += [name] if features is None else features(i)
    return found


def _contradiction(i: Instructions) -> str:
    """Why no venue could follow these instructions, or nothing."""
    takes_offset = i.type in (PRIMARY_PEG, MARKET_PEG, RPI)
    checks = [
        (i.hidden and i.display_qty > 0, "a hidden order has no display_qty"),
        (i.hidden and i.type == MARKET_MAKER_PEG, "a market maker peg is always displayed"),
        (i.offset != 0 and not takes_offset, f"a {i.type} order takes no offset"),
        (i.alt_peg and not i.midpoint, "alt_peg is for midpoint pegs"),
        (i.marked and i.type != LIMIT, "an ISO is a limit order"),
        (i.discretion > 0 and i.type != LIMIT, "discretion is for limit orders"),
        (i.discretion > 0 and (i.marked or i.adds_only), "discretion is not for ISOs or Post Only"),
        (i.discretion_qty > 0 and i.discretion == 0, "discretion_qty needs a discretion price"),
        (i.adds_only and i.market, "a market order cannot be Post Only"),
        (i.never_takes and i.tif != DAY, f"a {i.type} order only rests, so it is a Day order"),
        (i.pegged and i.auction_only, "pegs take no part in auctions"),
        (i.stop > 0 and i.type not in (LIMIT, MARKET), "a stop is for market and limit orders"),
        (i.stop > 0 and i.tif != DAY, "a stop order waits, so it is a Day order"),
        (i.stop > 0 and i.marked, "an ISO speaks of the moment it is sent, so it has no stop"),
        (i.stp != "" and i.mpid == "", "self-trade prevention needs an mpid"),
        (
            i.floor_quote != "" and i.participant in (BOOK, DMM),
            "a floor quote needs a floor broker's name as its participant",
        ),
    ]
    for broken, reason in checks:
        if broken:
            return reason
    return ""


PLAIN: Final = Instructions()
