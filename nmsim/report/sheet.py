"""Everything that the report shows of one symbol."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection
from fractions import Fraction
from typing import Any, NamedTuple

from nmsim.report.figures import NOTHING, cents_each, figure
from nmsim.report.lookup import delays_of
from nmsim.report.notices import notices_of
from nmsim.report.outside import gathered, named_parents
from nmsim.report.parents import Parent, parents_of
from nmsim.report.results import Results
from nmsim.report.rows import Row, rows_naming
from nmsim.report.series import Prices
from nmsim.report.tape import Tape
from nmsim.report.timeline import Timeline
from nmsim.tables.reading import Run
from nmsim.tables.units import DOLLAR, clock, date, dollars

_MOST_NOTICES = 100


class Caps(NamedTuple):
    """What one symbol may embed. None is everything."""

    points: int | None
    account_points: int | None
    orders: int
    rows_an_order: int | None


def sheet_of(
    run: Run,
    symbol: str,
    caps: Caps,
    results: Results,
    asked: Collection[str],
    accused: Collection[str],
) -> dict[str, Any]:
    """Orders in `asked` are drawn whole whatever the caps, and those in `accused` come next."""
    tape, orders, named = (
        Tape(run, symbol),
        parents_of(run, symbol, {*asked, *accused}),
        named_parents(run, symbol),
    )
    parents = gathered(orders, named)
    accused = {named.get(id, id) for id in accused}
    ranked = sorted(
        parents,
        key=lambda each: (
            each.id not in asked,
            each.id not in accused,
            not each.by_strategy,
            -each.children,
            -each.filled,
        ),
    )
    shown = ranked[: max(caps.orders, sum(each.id in asked for each in parents))]
    ids = {each.id for each in shown}
    heads = {each.id: head for each in orders if (head := named.get(each.id, each.id)) in ids}
    rows, prints = _families(run, symbol, heads)
    delays = delays_of(run, symbol, heads)
    listing = run.summary["symbols"][symbol]
    venues: Counter[str] = Counter()
    exceptions: Counter[str] = Counter()
    for trade in tape.prints:
        venues[trade.venue] += trade.qty
        for name in trade.exceptions or ["none"]:
            exceptions[name] += trade.qty
    notices = notices_of(run, symbol)

    def timeline_of(order: Parent) -> dict[str, Any]:
        most = None if order.id in asked else caps.rows_an_order
        timeline = Timeline(rows[order.id], prints[order.id], tape, most, delays, order.outside)
        timeline.add_notices(notices, listing["listing"])
        return timeline.as_json()

    return {
        "name": symbol,
        "group": listing["group"],
        "unit": "contract" if listing["kind"] == "option" else "share",
        "prices": Prices(tape, caps.points, run.layout).as_json(),
        "account": results.of_symbol(symbol, tape, orders, caps.account_points),
        "trades": len(tape.prints),
        "volume": venues.total(),
        "vwap": _vwap(tape),
        "notice_count": len(notices),
        "notices": [
            [
                f"{date(row['time'])} {clock(row['time'])[:15]}",
                row["node"],
                row["text"],
                row["rule"],
            ]
            for row in notices[:_MOST_NOTICES]
        ],
        "by_venue": venues.most_common(),
        "by_exception": exceptions.most_common(),
        "order_count": len(parents),
        "totals": _totals(parents, tape),
        "orders": [
            {
                "id": each.id,
                "title": _title(each),
                "cells": _cells(each, tape),
                "timeline": timeline_of(each),
            }
            for each in shown
        ],
    }


def _vwap(tape: Tape) -> str | None:
    counted = [trade for trade in tape.prints if trade.at_the_market()]
    shares, value = (
        sum(each.qty for each in counted),
        sum(each.qty * each.price for each in counted),
    )
    return figure(Fraction(value, shares * DOLLAR), 4) if shares else None


def _families(
    run: Run, symbol: str, heads: dict[str, str]
) -> tuple[dict[str, list[Row]], dict[str, list[Row]]]:
    """`heads` has, for each order wanted, the id under which it is drawn."""
    rows: dict[str, list[Row]] = defaultdict(list)
    prints: dict[str, list[Row]] = defaultdict(list)
    for row in rows_naming(run, "orders", symbol, heads, ("order", "parent")):
        id = heads.get(row["parent"] or row["order"], "")
        # A request that was refused before the order existed is no part of it.
        if row["status"] or rows[id]:
            rows[id].append(row)
    for row in rows_naming(run, "trades", symbol, heads, ("buy", "sell")):
        for id in {heads.get(row[side], "") for side in ("buy", "sell")}:
            prints[id].append(row)
    return rows, prints


def _title(order: Parent) -> str:
    if order.outside:
        children = f"{order.children} {'child' if order.children == 1 else 'children'}"
        return f"{order.side or 'cross'} {order.qty} in {children} on {order.venue}"
    limit = f" at {dollars(order.limit)}" if order.limit else ""
    return f"{order.side or 'cross'} {order.qty}{limit} on {order.venue}"


def _cells(order: Parent, tape: Tape) -> list[str]:
    arrival = tape.nbbo_before(order.time)
    quoted = f"{dollars(arrival.bid or 0)} x {dollars(arrival.ask or 0)}"
    return [
        f"{date(order.time)} {clock(order.time)[:15]}",
        order.status,
        f"{order.filled:,}",
        figure(Fraction(order.value, order.filled * DOLLAR) if order.filled else None, 4),
        figure(Fraction(order.fees, DOLLAR) if order.filled else None, 4),
        quoted if order.whole else NOTHING,
        *(
            NOTHING if paid is None else cents_each(paid, order.filled)
            for paid in order.slippage(arrival)
        ),
    ]


def _totals(parents: list[Parent], tape: Tape) -> dict[str, str]:
    filled = [order for order in parents if order.filled]
    paid: Counter[str] = Counter()
    shares: Counter[str] = Counter()
    for order in filled:
        slippage = order.slippage(tape.nbbo_before(order.time))
        for against, amount in zip(("far", "midpoint"), slippage, strict=True):
            if amount is not None:
                paid[against] += amount
                shares[against] += order.filled
    fees = Fraction(sum(order.fees for order in filled), DOLLAR)
    return {
        "filled": f"{sum(order.filled for order in filled):,}",
        "fees": figure(fees if filled else None, 2),
        "far": cents_each(paid["far"], shares["far"]),
        "midpoint": cents_each(paid["midpoint"], shares["midpoint"]),
    }
