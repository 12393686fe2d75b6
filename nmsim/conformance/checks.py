"""What every lawful router must meet. Nothing here asks for the built-in router's choices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from decimal import Decimal

import msgspec

from nmsim.audit import Finding
from nmsim.conformance.trial import PATIENCE, Played
from nmsim.inputs.errors import InputError
from nmsim_core.model.times import MINUTE

# By kind of failure: its rule, and what would have been right.
_KINDS = {
    "exception": (
        "ROUTER-4",
        "A router handles every parent that nmsim accepts. To give up, it returns no children.",
    ),
    "bad_child": (
        "ROUTER-1",
        "Children are for no more than `parent.unrouted`, and rest only if `parent.may_rest`.",
    ),
    "overfilled": ("ROUTER-1", "Children are for no more than the parent has left."),
    "wrong_side": ("ROUTER-1", "Every child is on its parent's side."),
    "beyond_limit": ("NMS-10", "Every child is priced at or within its parent's limit."),
    "false_trade_at_iso": (
        "PILOT-5",
        "The Tick Size Pilot allows a Trade-at ISO only with orders for the full size of every "
        "protected quote at or better than its price. Send those too, or leave `iso` out.",
    ),
    "false_iso": (
        "NMS-5",
        "Rule 611 allows an ISO only with orders for the full size of every better protected "
        "quote; a Day ISO needs those at its price too. Send them, or leave `iso` out.",
    ),
    "trade_through": (
        "NMS-3",
        "Rule 611 protects the better quote, so it is served in full before any worse price.",
    ),
    "off_increment": (
        "NMS-1",
        "A price is a multiple of $0.05 in a test group; otherwise of $0.01, or $0.0001 under $1.",
    ),
    "untaken": (
        "ROUTER-4",
        "While a parent has shares left, the protected quotes within its limit are taken, "
        "best price first.",
    ),
    "never_ends": (
        "ROUTER-4",
        "A router stops when nothing more can fill. It does not ask a `refused` quote again, "
        "and sends nothing for a price beyond `parent.limit`.",
    ),
}
_OTHER_FINDING = "The audit finds nothing. docs/rules.md has the rule."
_INCREMENT_RULES = ("NMS-1", "PILOT-1")

# Kind, message, and the rule if it is not the kind's own.
Fault = tuple[str, str, str | None]


class Failure(msgspec.Struct, frozen=True):
    trial: str
    rule: str
    kind: str
    message: str
    right: str


def judge(
    played: Played, findings: Iterable[Finding], known: Iterable[Fault] = ()
) -> list[Failure]:
    """The first failure of each kind. Shares left untaken are not blamed on top of their cause."""
    faults = [
        *known,
        *_errors(played),
        *(
            (each.kind, each.message, None if each.rule == "ROUTER-2" else each.rule)
            for each in findings
        ),
        *_off_increment(played),
        *_traded_through(played),
        *_never_ends(played),
    ]
    failures: dict[str, Failure] = {}
    for kind, message, rule in faults or _untaken(played):
        own_rule, right = _KINDS.get(kind, ("ROUTER-2", _OTHER_FINDING))
        failures.setdefault(
            kind, Failure(played.trial.name, rule or own_rule, kind, message, right)
        )
    return list(failures.values())


def _errors(played: Played) -> Iterator[Fault]:
    for error in played.errors:
        kind = "bad_child" if isinstance(error.__cause__, InputError) else "exception"
        if kind == "bad_child" and "beyond the parent's limit" in str(error):
            kind = "beyond_limit"
        yield kind, str(error), None


def _off_increment(played: Played) -> Iterator[Fault]:
    for each in played.reports:
        if each.parent and each.event == "rejected" and each.rule in _INCREMENT_RULES:
            yield "off_increment", f"{each.venue} rejected {each.order}: {each.reason}", each.rule


def _traded_through(played: Played) -> Iterator[Fault]:
    """A quote-only venue fills whatever it is sent, and the audit does not hold that against it."""
    worst = played.trial.worst()
    if worst is None or not (left := _left_within(played, worst)):
        return
    for each in played.reports:
        if each.event == "fill" and each.last_price and not _within(played, each.last_price, worst):
            fill = f"{each.last_qty} at {each.last_price} on {each.last_venue}"
            yield "trade_through", f"{each.order} traded {fill}, and left {left}", None


def _never_ends(played: Played) -> Iterator[Fault]:
    for order in played.never_ended:
        yield "never_ends", f"{order.id} was still open after {PATIENCE // MINUTE} minutes", None
    for order in played.parents:
        if order.rule == "ROUTER-4" and "waves" in (order.reason or "") and not played.errors:
            message = f"nmsim had to cancel {order.id}: {order.reason}{_last_return(played)}"
            yield "never_ends", message, None


def _untaken(played: Played) -> Iterator[Fault]:
    filled, owed = sum(each.filled for each in played.parents), played.trial.case.owed
    if filled >= owed:
        return
    limit = [each for each in played.reports if not each.parent][-1].price
    # With none left, it has only cut quotes down to odd lots, which are not protected.
    if left := _left_within(played, limit):
        message = f"it filled {filled:,} of the {owed:,} shares within reach, and left {left}"
        yield "untaken", message + _last_return(played), None


def _left_within(played: Played, limit: Decimal | None) -> str:
    side = "offer" if played.trial.side == "buy" else "bid"
    return " and ".join(
        f"{venue}'s {side} of {size} at {price}"
        for venue, (price, size) in played.quotes.items()
        if limit is None or _within(played, price, limit)
    )


def _within(played: Played, price: Decimal, limit: Decimal) -> bool:
    return price <= limit if played.trial.side == "buy" else price >= limit


def _last_return(played: Played) -> str:
    returns = [each for each in played.reports if each.event == "returned"]
    if not returns:
        return ""
    last = returns[-1]
    return f". The last child to come back was from {last.last_venue}: {last.reason} ({last.rule})"
