"""Checks a whole batch before any of it is applied."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any

from nmsim.clerk import Clerk
from nmsim.errors import FieldError, InputError
from nmsim.gateway.limits import MAX_ID
from nmsim.gateway.team import Team
from nmsim.instructions import read_terms
from nmsim.protocol import SIDE_WORDS, words_in
from nmsim.schema import field
from nmsim.v1 import orders_pb2, trading_pb2
from nmsim.values import Price, Shares
from nmsim_core.messages import Cancel, Cross, NewOrder, Replace
from nmsim_core.registry import Home
from nmsim_core.terms import BUY, PLAIN, Terms

# The team's own id, and the message. An order or a cross has also its symbol and node, and its
# bytes, by which a resend is known. A mass cancel has a filter in place of the message.
Command = tuple[str, Any, Home | None, bytes]


class Filter:
    def __init__(self, words: orders_pb2.MassCancel, clerk: Clerk) -> None:
        self.symbol = clerk.symbol(words.symbol) if words.symbol else None
        self.node = clerk.venue(words.venue, router=True) if words.venue else None
        self.buy = _side(words.side) == BUY if words.side else None
        self.session = words.session or None

    def fitting(self, team: Team) -> list[str]:
        return [
            id
            for id, ticket in team.open.items()
            if self.symbol in (None, ticket.symbol)
            and self.node in (None, ticket.node)
            and self.buy in (None, ticket.buy)
            and self.session in (None, ticket.session)
        ]


def read_batch(batch: trading_pb2.Batch, team: Team, clerk: Clerk) -> list[Command]:
    for key in ("request_id", "session"):
        if len(getattr(batch, key)) > MAX_ID:
            raise FieldError(f"longer than {MAX_ID} characters", key)
    commands: list[Command] = []
    try:
        for command in batch.commands:
            kind = command.WhichOneof("command")
            if kind is None:
                raise InputError("it is empty")
            commands.append(_READERS[kind](getattr(command, kind), team, clerk))
    except InputError as error:
        where = f"command {len(commands) + 1}: " if len(batch.commands) > 1 else ""
        raise InputError(f"{where}{error}") from None
    return commands


def _order(order: orders_pb2.Order, team: Team, clerk: Clerk) -> Command:
    own = _id(order.id)
    home = clerk.place(order.symbol or None, order.venue)
    terms = PLAIN
    if order.HasField("instructions"):
        terms = _terms(order.instructions.SerializeToString(), team.name)
        if terms.target:
            clerk.venue(terms.target, "target")
    message = NewOrder(
        team.market_id(own), _side(order.side), _qty(order.qty), _price(order.price), terms
    )
    return own, message, home, order.SerializeToString()


def _cancel(cancel: orders_pb2.Cancel, team: Team, clerk: Clerk) -> Command:
    own = _id(cancel.id)
    return own, Cancel(team.market_id(own)), None, b""


def _replace(replace: orders_pb2.Replace, team: Team, clerk: Clerk) -> Command:
    if not replace.qty and not replace.price:
        raise InputError("a replace needs a qty, a price or both")
    own = _id(replace.id)
    qty = _qty(replace.qty) if replace.qty else 0
    return own, Replace(team.market_id(own), qty, _price(replace.price)), None, b""


def _cross(cross: orders_pb2.Cross, team: Team, clerk: Clerk) -> Command:
    own = _id(cross.id)
    qty, price = _qty(cross.qty), field("price", Price.parse, cross.price)
    home = clerk.place(cross.symbol or None, cross.venue or "NYSE")
    return own, Cross(team.market_id(own), qty, price), home, cross.SerializeToString()


def _mass_cancel(words: orders_pb2.MassCancel, team: Team, clerk: Clerk) -> Command:
    return "", Filter(words, clerk), None, b""


_READERS: dict[str, Any] = {
    "order": _order,
    "cancel": _cancel,
    "replace": _replace,
    "cross": _cross,
    "mass_cancel": _mass_cancel,
}


def _id(id: str, key: str = "id") -> str:
    if not 0 < len(id) <= MAX_ID or not id.isprintable():
        raise FieldError(f"it must be 1 to {MAX_ID} printable characters", key)
    return id


@lru_cache(maxsize=4096)
def _qty(qty: int) -> int:
    return field("qty", Shares.parse, qty)


@lru_cache(maxsize=1 << 16)
def _price(text: str) -> int:
    return field("price", Price.parse, text) if text else 0


@cache
def _side(side: int) -> str:
    try:
        return SIDE_WORDS[side]
    except KeyError:
        raise FieldError(
            "it must be one of buy, sell, sell_short, sell_short_exempt", "side"
        ) from None


@lru_cache(maxsize=4096)
def _terms(instructions: bytes, team: str) -> Terms:
    words = words_in(orders_pb2.Instructions.FromString(instructions))
    if "mpid" in words:
        # Or self-trade prevention would let one team cancel another's orders.
        words["mpid"] = f"{team}:{_id(words['mpid'], 'mpid')}"
    return read_terms(words)
