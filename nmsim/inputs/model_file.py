"""The model file: what the simulated traders of each symbol want, and how often they act."""

from __future__ import annotations

import json
import os
from typing import Annotated, Any

import msgspec
from msgspec.structs import asdict, replace

from nmsim.inputs.cluster import MAX_VENUES, Cluster, Group, Symbol, check_format, symbol_name
from nmsim.inputs.default_fees import with_default_fees
from nmsim.inputs.errors import FieldError, InputError
from nmsim.inputs.schema import Fields, convert, field, one_of
from nmsim.inputs.values import Date, Flag, Price, date_of, money
from nmsim.inputs.venue_codes import OFF_EXCHANGE, VENUES
from nmsim.inputs.yamlfile import YamlFile
from nmsim_core.model.calendar import is_session
from nmsim_core.model.prices import DOLLAR, NICKEL, nearest
from nmsim_venues.bats.rulebooks import PRICE_TIME
from nmsim_venues.catalogue import RULEBOOKS, has_book

FORMAT = 1
NAMED = ("large", "small")
HALF_HOURS = 13
MAX_SYMBOLS = 1_000
MOST_A_DAY = 5_000_000
_FOLDER = os.path.join(os.path.dirname(__file__), "models")

_Share = Annotated[float, msgspec.Meta(ge=0, le=1)]
_Dollars = Annotated[float, msgspec.Meta(ge=0, le=10_000)]
_SomeDollars = Annotated[float, msgspec.Meta(ge=0.000001, le=10_000)]
_Times = Annotated[int, msgspec.Meta(ge=0, le=MOST_A_DAY)]
_Shares = Annotated[int, msgspec.Meta(ge=1, le=10_000_000)]
_Multiple = Annotated[float, msgspec.Meta(ge=0.01, le=100)]
_Shape = Annotated[
    tuple[_Multiple, ...], msgspec.Meta(min_length=HALF_HOURS, max_length=HALF_HOURS)
]
_Sizes = Annotated[
    tuple[tuple[_Shares, Annotated[float, msgspec.Meta(gt=0, le=1)]], ...],
    msgspec.Meta(min_length=1, max_length=100),
]
_FLAT = (1.0,) * HALF_HOURS


class Makers(Fields, frozen=True):
    edge: _Dollars
    spacing: _SomeDollars
    size: _Shares


class Takers(Fields, frozen=True):
    orders: _Times
    informed: _Share
    scale: _Multiple
    sizes: _Sizes


class OffExchange(Fields, frozen=True):
    orders: _Times = 0
    retail: _Share = 0.4
    midpoint: _Share = 0.2
    sizes: _Sizes = ((100, 1.0),)


class Auctions(Fields, frozen=True):
    open: Annotated[int, msgspec.Meta(ge=0, le=500_000_000)] = 0
    close: Annotated[int, msgspec.Meta(ge=0, le=500_000_000)] = 0


class Day(Fields, frozen=True):
    volatility: _Shape = _FLAT
    trades: _Shape = _FLAT
    spread: _Shape = _FLAT


class StockModel(Fields, frozen=True, kw_only=True):
    price: Annotated[float, msgspec.Meta(ge=1, le=100_000)]
    listing: str = "NYSE"
    group: Group = "none"
    round_lot: Annotated[int, msgspec.Meta(ge=1, le=10_000)] = 100
    half_penny: bool = False
    volatility: Annotated[float, msgspec.Meta(ge=0, le=0.5)]
    news: Annotated[int, msgspec.Meta(ge=100, le=MOST_A_DAY)]
    volume: Annotated[int, msgspec.Meta(ge=100, le=10**11)]
    spread: _SomeDollars
    makers: Makers
    takers: Takers
    off_exchange: OffExchange = OffExchange()
    auctions: Auctions = Auctions()
    venues: dict[str, float]
    day: Day = Day()


class _FileFields(Fields, frozen=True):
    format: int
    date: str
    symbols: dict[str, Any]
    source: str = ""


class Model(msgspec.Struct, frozen=True):
    date: str
    symbols: dict[str, StockModel]
    source: str = ""

    def midnight(self) -> int:
        return Date.parse(self.date)

    def only(self, names: list[str]) -> Model:
        names = list(map(symbol_name, names))
        for name in names:
            if name not in self.symbols:
                raise FieldError(one_of(name, self.symbols, "symbol"), "--symbols")
        return replace(self, symbols={name: self.symbols[name] for name in names or self.symbols})

    def cluster(self, cluster: Cluster) -> Cluster:
        """Each of the model's venues gets a book, and the fees of the model's date."""
        used = dict.fromkeys(
            name for stock in self.symbols.values() for name in (*stock.venues, stock.listing)
        )
        known, day, venues = cluster.names(), date_of(self.midnight()), []
        for venue in cluster.with_venues(used).venues:
            if venue.name in used:
                if RULEBOOKS[venue.rulebook].options:
                    raise InputError(f"the model's venue {venue.name} trades only options")
                if venue.name not in known and venue.name not in VENUES:
                    raise InputError(
                        f"in the model: {one_of(venue.name, VENUES, 'venue')}; "
                        "or give it in --cluster"
                    )
                if not has_book(venue.rulebook):
                    venue = replace(venue, rulebook=PRICE_TIME.name)
                venue = replace(with_default_fees(venue, day), auction_fee=0)
            venues.append(venue)
        if len(venues) > MAX_VENUES:
            raise InputError(f"with the model's, there are more than {MAX_VENUES} venues")
        return replace(cluster, venues=tuple(venues))

    def listed(self, cluster: Cluster, group: str | None = None) -> list[Symbol]:
        """A pilot group comes from `group`; or else from the user's files; or from the model."""
        own, symbols = cluster.listed(), []
        for name, stock in self.symbols.items():
            price = round(stock.price * DOLLAR)
            symbol = Symbol(
                name,
                own[name].group if name in own else stock.group,
                own[name].tier if name in own else 2,
                stock.listing,
                money(nearest(price, NICKEL)),
                round_lot=stock.round_lot,
                half_penny=stock.half_penny,
            )
            symbols.append(replace(symbol, group=group) if group else symbol)
        return symbols

    def as_data(self) -> dict[str, Any]:
        data: dict[str, Any] = msgspec.to_builtins(self)
        return {"format": FORMAT, **data}


def load_model(given: str | os.PathLike[str]) -> Model:
    """A file, or the name of a model that comes with nmsim."""
    path = os.fspath(given)
    if not os.path.isfile(path) and path.lower() in NAMED:
        path = os.path.join(_FOLDER, f"{path.lower()}.yaml")
    elif not os.path.exists(path):
        raise InputError(f"{path}: no such file; the named models are {' and '.join(NAMED)}")
    file = YamlFile(path)
    with file.at():
        return read_model(file.data)


def read_model(data: object) -> Model:
    check_format(data, FORMAT)
    fields = convert(data, _FileFields)
    midnight = field("date", Date.parse, fields.date)
    if not is_session(midnight):
        raise FieldError("the market was closed on that day", "date")
    if not 0 < len(fields.symbols) <= MAX_SYMBOLS:
        raise FieldError(f"a model has from 1 to {MAX_SYMBOLS:,} symbols", "symbols")
    symbols: dict[str, StockModel] = {}
    for key, entry in fields.symbols.items():
        try:
            if (name := symbol_name(key)) in symbols:
                raise FieldError(f"{name} is listed twice")
            symbols[name] = _read_stock(entry)
        except FieldError as error:
            raise error.within("symbols", key) from None
    return Model(str(date_of(midnight)), symbols, fields.source)


def _read_stock(entry: Any) -> StockModel:
    if not isinstance(entry, dict):
        raise FieldError("expected a mapping")
    entry = dict(entry)
    if isinstance(entry.get("price"), str):
        entry["price"] = field("price", Price.parse, entry["price"]) / DOLLAR
    if "half_penny" in entry:
        entry["half_penny"] = bool(field("half_penny", Flag.parse, entry["half_penny"]))
    if isinstance(entry.get("venues"), dict):
        entry["venues"] = _read_venues(entry["venues"])
    stock = convert(entry, StockModel)
    if stock.spread > stock.price / 4 or stock.makers.edge > stock.price / 8:
        raise FieldError("the spread must be under a quarter of the price", "spread")
    return replace(stock, listing=stock.listing.upper())


def _read_venues(given: dict[str, Any]) -> dict[str, float]:
    weights = {}
    for key, value in given.items():
        try:
            if key.upper() in OFF_EXCHANGE:
                raise FieldError("that is no exchange; use off_exchange")
            if key.upper() in weights:
                raise FieldError("it is listed twice")
            weights[key.upper()] = convert(value, _Share)
        except FieldError as error:
            raise error.within("venues", key) from None
    if not any(weights.values()):
        raise FieldError("at least one venue needs a weight above 0", "venues")
    return {name: weight for name, weight in weights.items() if weight}


_NOTES = {
    "volatility": "of the value over a day, as a fraction of the price",
    "news": "times a day that the value moves",
    "volume": "shares a day, by which traders judge how large an order is",
    "spread": "the usual one in dollars, by which dealers judge their risk",
    "makers": "they want `edge` dollars a share, and `spacing` more for each `size` shares ahead",
    "takers": "orders a day for the exchanges; `sizes` are [shares, how often], times `scale`",
    "off_exchange": "orders a day that try a dealer or a dark pool first",
    "auctions": "shares",
    "venues": "how often a maker considers each",
    "day": "each half hour from 09:30, against the whole day",
}


def model_text(model: Model) -> str:
    """YAML, with a comment on each key that is not plain."""
    lines = [f"format: {FORMAT}", f"source: {_flow(model.source)}", f"date: {model.date}"]
    lines.append("symbols:")
    for name, stock in model.symbols.items():
        lines.append(f"  {_flow(name)}:")
        for key, value in asdict(stock).items():
            note = f"  # {_NOTES[key]}" if key in _NOTES else ""
            if isinstance(value, msgspec.Struct | dict):
                inner = value if isinstance(value, dict) else asdict(value)
                lines.append(f"    {key}:{note}")
                lines += [f"      {_flow(each)}: {_flow(its)}" for each, its in inner.items()]
            else:
                lines.append(f"    {key}: {_flow(value)}{note}")
    return "\n".join(lines) + "\n"


def _flow(value: object) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    if isinstance(value, str) and value.isidentifier() and value.lower() != "null":
        return value
    return json.dumps(value, ensure_ascii=False)
