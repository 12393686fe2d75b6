"""The engine's events as the objects that users read."""

from __future__ import annotations

from typing import Any, Final

from nmsim.inputs.cluster import Cluster
from nmsim.inputs.instructions import words_of
from nmsim.inputs.values import money, price_or_none
from nmsim.results.types import (
    Account,
    Depth,
    Nbbo,
    Notice,
    Order,
    Quote,
    Report,
    Route,
    Trade,
    Venue,
)
from nmsim_core.model import events, tape
from nmsim_core.model.conditions import CONDITIONS
from nmsim_core.model.ledger import Ledger
from nmsim_core.model.network import Network
from nmsim_core.model.times import clock

# A named tuple's own constructor is a Python function, and a strategy reads one for every quote.
_new_tuple: Final[Any] = tuple.__new__


def venues_of(cluster: Cluster, network: Network, option: bool, sender: int) -> dict[str, Venue]:
    """Those that trade stocks, or options, as the node `sender` finds them."""
    books = cluster.nodes(option, book=True)
    venues = {node: cluster.venue(node) for node in cluster.nodes(option)}
    return {
        venue.name: Venue(
            venue.name,
            money(venue.add_fee),
            money(venue.remove_fee),
            network.link(sender, node).latency,
            network.link(node, sender).latency,
            node in books,
        )
        for node, venue in venues.items()
    }


def order_of(event: events.OrderEvent) -> Order:
    # Why a child was sent, or came back, is not why its parent stands as it does.
    of_child = event.event in (events.ROUTED, events.RETURNED)
    return Order(
        event.order,
        events.OPEN if of_child else event.status,
        event.filled,
        event.leaves,
        price_or_none(event.ranked),
        price_or_none(event.displayed),
        None if of_child else event.reason or None,
        None if of_child else event.rule or None,
    )


def report_of(event: events.OrderEvent, symbol: str, nodes: list[str]) -> Report:
    return Report(
        time=clock(event.time),
        symbol=symbol,
        venue=nodes[event.node],
        order=event.order,
        parent=event.parent or None,
        event=event.event,
        status=event.status or None,
        side=event.side or None,
        qty=event.qty,
        price=price_or_none(event.price),
        instructions=words_of(event.instructions),
        filled=event.filled,
        leaves=event.leaves,
        ranked=price_or_none(event.ranked),
        displayed=price_or_none(event.displayed),
        last_qty=event.last_qty,
        last_price=price_or_none(event.last_price),
        last_venue=nodes[event.last_venue] if event.last_venue else None,
        fee=money(event.fee),
        reason=event.reason or None,
        rule=event.rule or None,
    )


def trade_of(trade: tape.Trade, symbol: str, nodes: list[str]) -> Trade:
    return Trade(
        time=clock(trade.time),
        symbol=symbol,
        venue=nodes[trade.venue],
        price=money(trade.price),
        qty=trade.qty,
        buy=trade.buy or None,
        sell=trade.sell or None,
        taker=trade.taker() or None,
        exceptions=tuple(tape.names(trade.exceptions, tape.EXCEPTIONS)),
        conditions=tuple(tape.names(trade.conditions, CONDITIONS)),
        trade_through_exempt=bool(trade.exceptions & tape.TRADE_THROUGH_EXEMPT),
        buy_fee=money(trade.buy_fee),
        sell_fee=money(trade.sell_fee),
    )


def route_of(route: events.Route, symbol: str, nodes: list[str]) -> Route:
    return Route(
        time=clock(route.time),
        symbol=symbol,
        parent=route.parent,
        from_=nodes[route.node],
        to=nodes[route.to],
        qty=route.qty,
        price=money(route.price),
        iso=route.iso,
        tif=route.tif,
    )


def notice_of(notice: tape.Notice, symbol: str, nodes: list[str]) -> Notice:
    return Notice(
        time=clock(notice.time),
        symbol=symbol,
        node=nodes[notice.node],
        kind=notice.kind,
        venue=nodes[notice.venue],
        rule=notice.rule,
        price=price_or_none(notice.price),
        low=price_or_none(notice.low),
        high=price_or_none(notice.high),
    )


def account_of(ledger: Ledger) -> Account:
    return Account(
        ledger.position(),
        ledger.bought,
        ledger.sold,
        money(ledger.cash),
        money(ledger.fees),
        price_or_none(ledger.mark),
        money(ledger.pnl()),
    )


def depth_of(bids: list[int], asks: list[int]) -> Depth:
    """From price, size, price, size..."""
    sides = (
        [(money(price), size) for price, size in zip(side[::2], side[1::2], strict=True)]
        for side in (bids, asks)
    )
    return Depth(*sides)


def quote_of(quote: tape.Quote) -> Quote:
    fields = price_or_none(quote.bid), price_or_none(quote.ask), quote.bid_size, quote.ask_size
    made: Quote = _new_tuple(Quote, fields)
    return made


def nbbo_of(nbbo: tape.Nbbo, nodes: list[str]) -> Nbbo:
    fields = (
        price_or_none(nbbo.bid),
        price_or_none(nbbo.ask),
        nbbo.bid_size,
        nbbo.ask_size,
        nodes[nbbo.bid_venue] if nbbo.bid_size else None,
        nodes[nbbo.ask_venue] if nbbo.ask_size else None,
    )
    made: Nbbo = _new_tuple(Nbbo, fields)
    return made
