"""What users read back: prices as Decimals, times as Eastern "HH:MM:SS.nnnnnnnnn"."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

import msgspec


class Order(msgspec.Struct, frozen=True):
    """An order's state.

    Attributes:
        id: Its id.
        status: `open`, `filled`, `cancelled` or `rejected`.
        filled: The shares filled so far.
        leaves: The shares still open, including any that are routed away.
        ranked: The price at which it rests, if it does.
        displayed: The price at which it is displayed, if it is.
        reason: Why it was last refused, cancelled or re-priced, in words.
        rule: The rule id that goes with the reason.
    """

    id: str
    status: str
    filled: int
    leaves: int
    ranked: Decimal | None
    displayed: Decimal | None
    reason: str | None
    rule: str | None


class Report(msgspec.Struct, frozen=True, kw_only=True):
    """One event in an order's life, and its state afterwards.

    Attributes:
        time: When it happened, which is before you hear of it.
        symbol: The order's symbol.
        venue: Where it happened: a venue or `ROUTER`.
        order: The order's id.
        parent: For a routed child, its parent's id.
        event: Such as `accepted`, `fill` or `cancelled`. docs/tables.md lists them.
        status: `open`, `filled`, `cancelled` or `rejected`. None if the event changed nothing.
        side: `buy`, `sell`, `sell_short` or `sell_short_exempt`.
        qty: The order's whole size.
        price: Its limit, if it has one.
        instructions: What differs from a plain Day limit order.
        filled: The shares filled so far.
        leaves: The shares still open, including any that are routed away.
        ranked: The price at which it rests, if it does.
        displayed: The price at which it is displayed, if it is.
        last_qty: The shares that this event filled, routed, returned or passed over.
        last_price: Their price.
        last_venue: Their venue.
        fee: The fee for this fill. A rebate is negative.
        reason: Why it happened, in words.
        rule: The rule id that goes with the reason.
        number: From a client, its place among the team's reports. Otherwise 0.
    """

    time: str
    symbol: str
    venue: str
    order: str
    parent: str | None
    event: str
    status: str | None
    side: str | None
    qty: int
    price: Decimal | None
    instructions: dict[str, str | int | bool]
    filled: int
    leaves: int
    ranked: Decimal | None
    displayed: Decimal | None
    last_qty: int
    last_price: Decimal | None
    last_venue: str | None
    fee: Decimal
    reason: str | None
    rule: str | None
    number: int = 0


class Trade(msgspec.Struct, frozen=True, kw_only=True):
    """A print. One that comes from a server names no order and no fee.

    Attributes:
        time: When the SIP published it.
        symbol: Its symbol.
        venue: Where it happened. `TRF` is off the exchanges.
        price: Its price.
        qty: Its size.
        buy: The id of the buy order, if that was a user's.
        sell: The same for the sell order.
        taker: The same for the order that took liquidity.
        exceptions: Its exceptions to the trade-through, Trade-at and increment rules.
        conditions: Its sale conditions, which docs/rules.md lists.
        trade_through_exempt: True if it may trade through a protected quote.
        buy_fee: The buyer's fee for the whole trade. A rebate is negative.
        sell_fee: The same for the seller.
    """

    time: str
    symbol: str
    venue: str
    price: Decimal
    qty: int
    buy: str | None
    sell: str | None
    taker: str | None
    exceptions: tuple[str, ...]
    conditions: tuple[str, ...]
    trade_through_exempt: bool
    buy_fee: Decimal
    sell_fee: Decimal


class Route(msgspec.Struct, frozen=True, kw_only=True):
    """A child order that a venue or the router has sent.

    Attributes:
        time: When it was sent.
        symbol: Its symbol.
        parent: Its parent's id.
        from_: The node that sent it. This is `from` in files and tables.
        to: The venue that it was sent to.
        qty: Its size.
        price: Its limit.
        iso: Its mark: `none`, `iso` or `trade_at`.
        tif: Its time in force.
    """

    time: str
    symbol: str
    parent: str
    from_: str = msgspec.field(name="from")
    to: str
    qty: int
    price: Decimal
    iso: str
    tif: str


class Notice(msgspec.Struct, frozen=True, kw_only=True):
    """A change of state, bands, short-sale restriction or self-help.

    Attributes:
        time: When it was announced.
        symbol: Its symbol.
        node: The node that announced it.
        kind: Such as `open`, `halted` or `bands`. docs/tables.md lists them, with their prices.
        venue: The venue that it concerns.
        rule: Its rule id.
        price: The price that goes with its kind, such as the bands' reference price.
        low: The lower band, or the low end of an indication.
        high: The upper band, or the high end of an indication.
    """

    time: str
    symbol: str
    node: str
    kind: str
    venue: str
    rule: str
    price: Decimal | None
    low: Decimal | None
    high: Decimal | None


class Quote(NamedTuple):
    """One venue's best displayed round lots, as a named tuple.

    Attributes:
        bid: The best bid, or None.
        ask: The best offer, or None.
        bid_size: The shares bid, or 0.
        ask_size: The shares offered, or 0.
    """

    bid: Decimal | None
    ask: Decimal | None
    bid_size: int
    ask_size: int


class Nbbo(NamedTuple):
    """The national best bid and offer, as a named tuple. Each size is that of one venue.

    Attributes:
        bid: The best bid, or None.
        ask: The best offer, or None.
        bid_size: The shares bid, or 0.
        ask_size: The shares offered, or 0.
        bid_venue: The venue that has the best bid, or None.
        ask_venue: The venue that has the best offer, or None.
    """

    bid: Decimal | None
    ask: Decimal | None
    bid_size: int
    ask_size: int
    bid_venue: str | None
    ask_venue: str | None


class Depth(msgspec.Struct, frozen=True):
    """A venue's displayed shares, odd lots included.

    Attributes:
        bids: Pairs of price and size, best first.
        asks: The same for its offers.
    """

    bids: list[tuple[Decimal, int]]
    asks: list[tuple[Decimal, int]]


class OpenOrder(msgspec.Struct, frozen=True):
    """One of a strategy's orders, as far as it knows.

    Attributes:
        id: Its id.
        venue: Where it was sent.
        side: `buy`, `sell`, `sell_short` or `sell_short_exempt`.
        qty: Its whole size.
        price: Its limit, if it has one.
        filled: The shares filled so far.
        leaves: The shares still open.
        displayed: The price at which it is displayed, if it is.
        pending: `order`, `cancel` or `replace` while that request is unanswered; otherwise None.
    """

    id: str
    venue: str
    side: str
    qty: int
    price: Decimal | None
    filled: int
    leaves: int
    displayed: Decimal | None
    pending: str | None


class Account(msgspec.Struct, frozen=True):
    """What some orders have come to in one symbol. An option contract is for 100 shares.

    Attributes:
        position: Shares bought less shares sold.
        bought: Shares bought.
        sold: Shares sold.
        cash: Dollars received less dollars paid, before fees.
        fees: Fees paid, less rebates.
        mark: The midpoint at which the position is valued. None if there has been no price.
        pnl: Cash, less fees, plus the position at the mark.
    """

    position: int
    bought: int
    sold: int
    cash: Decimal
    fees: Decimal
    mark: Decimal | None
    pnl: Decimal


class Venue(msgspec.Struct, frozen=True):
    """A venue's terms, for a strategy or a router.

    Attributes:
        name: The venue's name.
        add_fee: What it charges for a share that rested. A rebate is negative.
        remove_fee: What it charges for a share that took a resting one.
        latency: The nanoseconds that your order takes to reach it, without jitter.
        report_latency: The nanoseconds that its answer takes to reach you.
        has_book: False if nothing can rest there.
    """

    name: str
    add_fee: Decimal
    remove_fee: Decimal
    latency: int
    report_latency: int
    has_book: bool
