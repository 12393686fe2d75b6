"""What every check of one symbol shares: the market's layout, the tape, and where findings go."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from nmsim.audit.findings import Audit, Finding, QuoteInTheWay
from nmsim.audit.links import Links
from nmsim.audit.rows import Quote
from nmsim.audit.rules import PATIENCE, Security
from nmsim.audit.tape import Tape
from nmsim.audit.units import clock, date, dollars, instant, micros
from nmsim.errors import InputError
from nmsim.tables.reading import Run


class Layout(NamedTuple):
    """The market, as the run's summary gives it."""

    kind: str
    links: Links
    rulebooks: dict[str, str]
    # The venues that keep a book and follow the tape.
    books: frozenset[str]
    order_protection: bool
    securities: dict[str, Security]
    # A replay's `--from` and `--to`, as the clock shows them, or empty.
    since: str
    until: str

    def start(self, day: datetime.date) -> int:
        """Rows before this only show what was standing."""
        return instant(f"{day} {self.since or '00:00'}")


def layout_of(run: Run) -> Layout:
    summary = run.summary
    try:
        rulebooks = {name: str(each["rulebook"]) for name, each in summary["venues"].items()}
        securities = {
            name: Security(
                each["kind"] == "option",
                each["group"],
                each["tier"],
                each["listing"],
                micros(each["prev_close"]),
                each["half_penny"],
                each["penny"],
                summary["edition"],
            )
            for name, each in summary["symbols"].items()
        }
        window = summary.get("window", {})
        since, until = (window.get(key) or "" for key in ("from", "to"))
        instant(f"2016-11-01 {since or '00:00'}")  # raises if it is no time of day
        return Layout(
            summary["kind"],
            Links(summary["latency"]),
            rulebooks,
            frozenset(name for name in rulebooks if not rulebooks[name].startswith("quote_only")),
            summary["order_protection"],
            securities,
            since,
            until,
        )
    except (KeyError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        problem = f"it has no {error}" if isinstance(error, KeyError) else "a value is wrong"
        raise InputError(f"{run.name}/summary.json is damaged: {problem}") from None


class Side(NamedTuple):
    """One side of a protected quote."""

    quote: Quote
    bid: bool

    def __str__(self) -> str:
        quote, bid = self
        return (
            f"{quote.venue}'s {'bid' if bid else 'offer'} of "
            f"{quote.size(bid)} at {dollars(quote.price(bid))}"
        )


class Docket:
    def __init__(
        self,
        symbol: str,
        layout: Layout,
        tape: Tape,
        whole: bool,
        recorded: bool,
        audit: Audit,
        iso_window: int,
    ) -> None:
        self.symbol = symbol
        self.layout = layout
        self.links = layout.links
        self.tape = tape
        # False if the tables leave out part of the day, so that what came before is unknown.
        self.whole = whole
        # Recorded size has no order rows, and is on the books all the same.
        self.recorded = recorded
        self.audit = audit
        self._iso_window = iso_window
        self.checked: Counter[str] = Counter()

    def report(
        self,
        kind: str,
        rule: str,
        time: int,
        venue: str,
        orders: Iterable[str],
        message: str,
        way: Side | None = None,
        *,
        user: bool = False,
        among: list[Finding] | None = None,
    ) -> None:
        if way is not None and self._too_early(time, user):
            if among is None:
                self.checked["not_judged_at_start"] += 1
            return
        finding = Finding(
            kind=kind,
            rule=rule,
            date=date(time),
            time=clock(time),
            symbol=self.symbol,
            venue=venue,
            against="user"
            if user or venue == "TRF"
            else "router"
            if venue == "ROUTER"
            else "venue",
            orders=tuple(dict.fromkeys(filter(None, orders))),
            quote=None if way is None else _described(way),
            message=message,
        )
        (self.audit.findings if among is None else among).append(finding)

    def _too_early(self, time: int, user: bool) -> bool:
        """Could a quote in the way have been swept by an order from before the tables start?"""
        if self.whole or not self.layout.since:
            return False
        memory = self._iso_window + 4 * self.links.longest if user else PATIENCE
        return time < self.layout.start(date(time)) + memory


def _described(way: Side) -> QuoteInTheWay:
    quote, bid = way
    price = Decimal(dollars(quote.price(bid)))
    side = "bid" if bid else "ask"
    return QuoteInTheWay(quote.venue, side, price, quote.size(bid), clock(quote.time), quote.seq)
