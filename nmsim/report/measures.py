"""The pilot's measures of market quality. docs/reports.md defines each.

A measure is one weighted mean. Symbols are pooled by adding to the same two sums, which are
integers, so nothing is rounded before the last division.
"""

from __future__ import annotations

import datetime
import heapq
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from nmsim.inputs.cluster import VenueConfig
from nmsim.inputs.default_fees import with_default_fees
from nmsim.inputs.errors import InputError
from nmsim.inputs.venue_codes import OFF_EXCHANGE
from nmsim.report.hours import Hours, hours_of, last_moments
from nmsim.report.parents import Parent, parents_of
from nmsim.report.tape import Nbbo, Print, Quote, Tape
from nmsim.tables.reading import Run
from nmsim.tables.units import DOLLAR, FOREVER, micros
from nmsim_core.model.prices import NICKEL
from nmsim_core.model.security import TEST_GROUPS


class Measure(NamedTuple):
    key: str
    title: str
    unit: str
    section: str


MEASURES = (
    Measure("quoted_spread", "Quoted spread", "cents", "Quotes"),
    Measure("quoted_spread_bps", "Quoted spread", "bps", "Quotes"),
    Measure("quoted_depth", "Quoted depth", "shares", "Quotes"),
    Measure("quoted_dollar_depth", "Quoted depth", "dollars", "Quotes"),
    Measure("locked_or_crossed", "Time locked or crossed", "%", "Quotes"),
    Measure("effective_spread", "Effective spread", "cents", "Trades"),
    Measure("effective_spread_bps", "Effective spread", "bps", "Trades"),
    Measure("realised_spread", "Realised spread", "cents", "Trades"),
    Measure("price_improvement", "Price improvement", "cents", "Trades"),
    Measure("improved_share", "Improved share", "%", "Trades"),
    Measure("midpoint_share", "Midpoint share", "%", "Trades"),
    Measure("hidden_share", "Hidden share", "%", "Trades"),
    Measure("off_exchange_share", "Off-exchange share", "%", "Venues"),
    Measure("inverted_share", "Inverted venues' share", "%", "Venues"),
    Measure("fill_rate", "Fill rate", "%", "Users' orders"),
    Measure("cancel_rate", "Cancel rate", "%", "Users' orders"),
    Measure("reject_rate", "Reject rate", "%", "Users' orders"),
    Measure("routed_share", "Routed share", "%", "Users' orders"),
)

_VENUE = "share_of_"
# A ratio to the midpoint is added up in these parts of one.
_PARTS = 10**15
_UNITS = {
    "cents": Fraction(100, DOLLAR),
    "bps": Fraction(10_000, _PARTS),
    "shares": Fraction(1, 2),  # both sides are added up
    "dollars": Fraction(1, 4 * DOLLAR),  # and both prices
    "%": Fraction(100),
}


class Tally:
    def __init__(self) -> None:
        self._sums: Counter[str] = Counter()
        self.weights: Counter[str] = Counter()
        # Were recorded prints measured against quotes that the replay had rounded?
        self.regridded = False
        # Shares of continuous trading on each exchange.
        self.by_venue: Counter[str] = Counter()

    def add(self, key: str, value: int, weight: int) -> None:
        self._sums[key] += value * weight
        self.weights[key] += weight

    def share(self, key: str, part: int, whole: int) -> None:
        self._sums[key] += part
        self.weights[key] += whole

    def value(self, measure: Measure) -> Fraction | None:
        """None where there was nothing to measure."""
        if measure.key.startswith(_VENUE):
            volume = self.weights["off_exchange_share"]
            shares = self.by_venue[measure.key.removeprefix(_VENUE)]
            return Fraction(100 * shares, volume) if volume else None
        weight = self.weights[measure.key]
        # A user's few fills say nothing of a recording that does not tell what was hidden.
        if measure.key == "hidden_share" and self.weights["hidden_unknown"] > weight:
            return None
        return Fraction(self._sums[measure.key], weight) * _UNITS[measure.unit] if weight else None


def measures_for(tallies: Iterable[Tally]) -> list[Measure]:
    """With a share for each exchange that has traded, the largest first."""
    shares: Counter[str] = sum((tally.by_venue for tally in tallies), Counter())
    venues = [Measure(_VENUE + name, name, "%", "Venues") for name, _ in shares.most_common()]
    place = 1 + max(place for place, each in enumerate(MEASURES) if each.section == "Venues")
    return [*MEASURES[:place], *venues, *MEASURES[place:]]


def _inverted_venues(run: Run) -> set[str]:
    """Those that charge less to take than to add. A replay has only its users' fees on record."""
    found = set()
    for name, each in run.summary["venues"].items():
        venue = VenueConfig(name, "", micros(each["fees"]["add"]), micros(each["fees"]["remove"]))
        if run.summary["kind"] == "replay" and each.get("default_fees", True):
            venue = with_default_fees(venue, datetime.date.fromisoformat(run.summary["first_day"]))
        if venue.remove_fee < venue.add_fee:
            found.add(name)
    return found


def tally_of(run: Run, symbols: Iterable[str], horizon: int) -> Tally:
    tally, layout, last = Tally(), run.layout, last_moments(run)
    try:
        inverted = _inverted_venues(run)
    except (KeyError, TypeError, ValueError, ArithmeticError):
        raise InputError(f"{run.name}/summary.json is damaged: a fee or a day is wrong") from None
    for symbol in symbols:
        tape, (hours, quoted) = Tape(run, symbol), hours_of(run, layout, symbol, last)
        _add_quotes(tally, tape, quoted)
        _add_trades(tally, tape, hours, quoted, horizon)
        for trade, _ in with_ticks(tape.prints, hours):
            tally.add("off_exchange_share", trade.venue in OFF_EXCHANGE, trade.qty)
            tally.add("inverted_share", trade.venue in inverted, trade.qty)
            if trade.venue not in OFF_EXCHANGE:
                tally.by_venue[trade.venue] += trade.qty
        if run.summary.get("rounded_rows") and layout.securities[symbol].group in TEST_GROUPS:
            tally.regridded |= any(
                each.price % NICKEL and not (each.buy or each.sell) and each.venue_time in hours
                for each in tape.prints
            )
        _add_orders(tally, parents_of(run, symbol))
    return tally


def _add_quotes(tally: Tally, tape: Tape, hours: Hours) -> None:
    for since, until, nbbo, depth in stretches(tape, hours):
        lasted = hours.counted(since, until)
        if not (lasted and nbbo.bid and nbbo.ask):
            continue
        spread = nbbo.ask - nbbo.bid
        tally.add("locked_or_crossed", spread <= 0, lasted)
        if spread > 0:
            tally.add("quoted_spread", spread, lasted)
            tally.add("quoted_spread_bps", 2 * spread * _PARTS // (nbbo.bid + nbbo.ask), lasted)
            tally.add("quoted_depth", depth, lasted)
            tally.add("quoted_dollar_depth", depth * (nbbo.bid + nbbo.ask), lasted)


def stretches(tape: Tape, hours: Hours) -> Iterator[tuple[int, int, Nbbo, int]]:
    """Each time in which no quote changed, its NBBO, and all venues' size at its two prices."""
    streams: list[Iterable[Quote | Nbbo]] = [tape.quotes, tape.nbbo]
    latest: dict[str, Quote] = {}
    nbbo, since = None, 0
    for row in heapq.merge(*streams, key=attrgetter("seq")):
        if row.time > since:
            if nbbo:
                yield since, row.time, nbbo, _depth(nbbo, latest.values())
            if hours.day(row.time) != hours.day(since):
                latest, nbbo = {}, None
            since = row.time
        if isinstance(row, Quote):
            latest[row.venue] = row
        else:
            nbbo = row
    if nbbo:
        yield since, FOREVER, nbbo, _depth(nbbo, latest.values())


def _depth(nbbo: Nbbo, quotes: Iterable[Quote]) -> int:
    bid, ask, bids, asks = nbbo.bid, nbbo.ask, 0, 0
    for quote in quotes:
        if quote.bid == bid:
            bids += quote.bid_size or 0
        if quote.ask == ask:
            asks += quote.ask_size or 0
    # A quote that has stood since an earlier day is known only through the NBBO.
    return max(bids, nbbo.bid_size or 0) + max(asks, nbbo.ask_size or 0)


def _add_trades(tally: Tally, tape: Tape, hours: Hours, quoted: Hours, horizon: int) -> None:
    def market_at(time: int) -> tuple[int, int] | None:
        nbbo = tape.nbbo_before(time)
        return nbbo.market() if time in hours and hours.day(nbbo.time) == hours.day(time) else None

    # Only an order-by-order recording says which of its prints were hidden.
    by_order = {
        each.venue for each in tape.prints if each.taker_side and not (each.buy or each.sell)
    }
    for trade, tick in with_ticks(tape.prints, hours):
        time, price, qty = trade.venue_time, trade.price, trade.qty
        if trade.taker_side or trade.venue in by_order:
            tally.add("hidden_share", not trade.displayed, qty)
        elif trade.venue != "TRF":
            tally.weights["hidden_unknown"] += qty
        if not (market := market_at(time)):
            continue
        # Twice the distance from the midpoint, which is a whole number.
        away = 2 * price - sum(market)
        tally.add("midpoint_share", away == 0, qty)
        if trade.taker_side:
            sign = 1 if trade.taker_side == "buy" else -1
        elif not (sign := _sign(away) or tick):
            continue
        improvement = sign * (market[sign > 0] - price)
        tally.add("effective_spread", sign * away, qty)
        tally.add("effective_spread_bps", 2 * sign * away * _PARTS // sum(market), qty)
        tally.add("price_improvement", improvement, qty)
        tally.add("improved_share", improvement > 0, qty)
        then = time + horizon
        if then in quoted and hours.day(then) == hours.day(time) and (later := market_at(then)):
            tally.add("realised_spread", sign * (2 * price - sum(later)), qty)


def with_ticks(prints: list[Print], hours: Hours) -> Iterator[tuple[Print, int]]:
    """The trades that count, each with the direction of that day's last change of price."""
    last, tick, day = 0, 0, 0
    for trade in prints:
        if trade.venue_time in hours and trade.against_the_quote():
            today = hours.day(trade.venue_time)
            tick = (_sign(trade.price - last) or tick) if today == day else 0
            last, day = trade.price, today
            yield trade, tick


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)


def _add_orders(tally: Tally, parents: list[Parent]) -> None:
    for order in parents:
        if not order.whole:
            continue
        tally.add("reject_rate", order.status == "rejected", 1)
        if order.status != "rejected":
            qty = max(order.qty, order.filled)
            tally.share("fill_rate", order.filled, qty)
            tally.share(
                "cancel_rate", qty - order.filled if order.status == "cancelled" else 0, qty
            )
            tally.share("routed_share", order.filled_away, order.filled)
