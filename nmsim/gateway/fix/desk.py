"""FIX sessions' requests for orders. They become batches, as over gRPC."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from nmsim.fix.dialects.cboe import CBOE
from nmsim.fix.dialects.orders import Unfit, spellings_of, words_of
from nmsim.fix.dialects.table import Dialect
from nmsim.fix.dialects.targets import dialect_of, venue_of
from nmsim.gateway.fix import executions
from nmsim.gateway.fix.executions import cancel_reject, reject_fields
from nmsim.gateway.fix.reporter import TOO_LATE, Reporter
from nmsim.gateway.fix_sessions import CANCEL, REPLACE, RISK, FixOrder, FixSession, Key
from nmsim.gateway.limits import Refused
from nmsim.gateway.served_market import ServedMarket
from nmsim.gateway.team import Team
from nmsim.inputs.errors import InputError
from nmsim.v1 import orders_pb2, trading_pb2
from nmsim.v1.protocol import SIDES, instructions_from
from nmsim_core.model import rules
from nmsim_core.model.calendar import regular_hours
from nmsim_core.model.instructions import ROUTE
from nmsim_venues.catalogue import RULEBOOKS

MOST_CLIENT_ID = 20
_MOST_AT_CBOE = 999_999
_AUCTION_TIFS = ("2", "7")
# Of the header and the trailer, those that say something of an order; and all the others.
_KEPT_HEADER = (50, 115)
_NOT_OF_THE_ORDER = frozenset((8, 9, 10, 34, 35, 37, 41, 43, 49, 50, 52, 56, 57, 97, 115, 116, 122))


def symbol_in(served: ServedMarket, root: str, suffix: str) -> int:
    parser = served.session.parser
    for spelling in spellings_of(root, suffix):
        try:
            return parser.symbol(spelling)
        except InputError:
            continue
    raise Unfit("symbol", f"unknown symbol {root[:20]} {suffix[:9]}".strip())


class Desk:
    def __init__(
        self,
        served: ServedMarket,
        reporter: Reporter,
        apply: Callable[[Team, trading_pb2.Batch], object],
    ) -> None:
        """`apply` holds a batch to its team's limits, and sends it."""
        self._served = served
        self._apply = apply
        self._reporter = reporter
        cluster = served.setup.cluster
        self._routing = {v.name for v in cluster.venues if ROUTE in RULEBOOKS[v.rulebook].offers}
        served.order_entry.watched.update(served.fix.by_team)

    def session(self, key: Key) -> FixSession:
        self._served.team(key.team)
        self._served.order_entry.watched.add(key.team)
        return self._served.fix.session(key)

    def new_order(self, session: FixSession, fields: Mapping[int, str]) -> None:
        dialect, team = dialect_of(session.key.target), self._served.team(session.key.team)
        tags = {tag: fields[tag] for tag in fields if tag in dialect.terms or tag in _KEPT_HEADER}
        order = FixOrder(fields[11], fields[11], "NONE", tags)
        try:
            self._check_name(session, order.client_id)
            if 110 in tags and _ignores_min_qty(session, tags):
                del tags[110]
            command = self._order(session, tags)
            # A ClOrdID may be used on each venue, and again once its order has ended.
            while team.find([order.id]):
                order.id += f"~{team.orders.placed}"
            command.id, order.order_id = order.id, str(team.orders.placed + 1)
            self._submit(team, session, trading_pb2.Command(order=command))
        except Unfit as error:
            order.status, order.order_id = executions.REJECTED, "NONE"
            more = reject_fields(dialect, error.cause, str(error))
            self._reporter.report_alone(session, order, more | {38: fields[38]})
            return
        if ignored := sorted(fields.keys() - tags.keys() - _NOT_OF_THE_ORDER):
            tags[58] = f"tags that were ignored: {', '.join(map(str, ignored[:20]))}"
        order.qty = order.leaves = command.qty
        session.keep(order)
        session.touch(order)

    def _check_name(self, session: FixSession, client_id: str) -> None:
        if len(client_id) > MOST_CLIENT_ID or not (client_id.isprintable() and client_id.strip()):
            raise Unfit(rules.CONTRADICTION, f"ClOrdID is 1 to {MOST_CLIENT_ID} plain characters")
        if client_id in session.named:
            raise Unfit("duplicate", "an open order has that ClOrdID")

    def _order(self, session: FixSession, tags: Mapping[int, str]) -> orders_pb2.Order:
        market, venue = self._served.session, venue_of(session.key.target)
        words = words_of(dialect_of(session.key.target), tags, session.key.team)
        symbol = market.parser.securities[symbol_in(self._served, tags[55], tags.get(65, ""))]
        if tags.get(59) == "R" and not regular_hours(market.now):
            raise Unfit(rules.UNSUPPORTED, "TimeInForce 59=R is not modelled outside regular hours")
        if venue == "ROUTER" and words.get("route") is False:
            raise Unfit(rules.CONTRADICTION, "ROUTER has no book, so RoutingInst must route")
        if route := words.pop("route", venue in self._routing):
            words["route"] = route
        if venue in ("BZX", "EDGA") and words["qty"] > _MOST_AT_CBOE:
            raise Unfit(rules.ORDER_SIZE, f"OrderQty is at most {_MOST_AT_CBOE}")
        if "target" in words:
            words["target"] = venue_of(words["target"])
        side, qty, price = words.pop("side"), words.pop("qty"), words.pop("price", None)
        order = {"venue": venue, "symbol": symbol.name, "side": SIDES[side], "qty": qty}
        return orders_pb2.Order(**order, price=price, instructions=instructions_from(words))

    def _submit(self, team: Team, session: FixSession, command: trading_pb2.Command) -> None:
        label = f"FIX {session.key.sender} {session.key.target}"
        try:
            self._apply(team, trading_pb2.Batch(commands=[command], session=label))
        except InputError as error:
            raise Unfit(rules.CONTRADICTION, str(error)) from None
        except Refused as error:
            raise Unfit("rate", str(error)) from None

    def change(self, session: FixSession, type: str, fields: Mapping[int, str]) -> None:
        """A cancel, a mass cancel or a replace."""
        dialect = dialect_of(session.key.target)
        original = fields.get(41, "")
        order = session.named.get(original) or session.finished.get(original)
        try:
            if type == "F" and (7693 if dialect is CBOE else 37) in fields and not original:
                return self._mass_cancel(session, dialect, fields)
            if not original and 37 in fields:
                order = next((o for o in session.open.values() if o.order_id == fields[37]), None)
            if order is None:
                raise Unfit("unknown", "no order of this session has that id")
            if order.ended:
                raise Unfit(*TOO_LATE)
            if type == "G" or fields[11] != original:
                self._check_name(session, fields[11])
            if type == "F":
                self._check_same(order, fields)
            command = trading_pb2.Command(cancel=orders_pb2.Cancel(id=order.id))
            replace = self._replace(session, order, fields) if type == "G" else None
            command = command if replace is None else trading_pb2.Command(replace=replace)
            blocked = self._served.order_entry.blocked
            self._submit(self._served.team(session.key.team), session, command)
        except Unfit as error:
            request, now = [fields[11], type], self._served.session.now
            original = original or (order.client_id if order else "NONE")
            body = cancel_reject(dialect, order, request, original, error.cause, str(error), now)
            return self._reporter.report(session, "9", body, order.tags if order else fields)
        # A risk check's answer overtakes the venue's answers to earlier replaces.
        answer = RISK if self._served.order_entry.blocked > blocked else REPLACE
        answer = CANCEL if replace is None else answer
        order.pending.append([fields[11], type, original or order.client_id, answer])
        session.keep(order)
        session.touch(order)

    def _check_same(self, order: FixOrder, fields: Mapping[int, str]) -> None:
        both = [
            (each[54] == "1", symbol_in(self._served, each[55], each.get(65, "")))
            for each in (
                order.tags,
                order.tags | {t: fields[t] for t in (54, 55, 65) if t in fields},
            )
        ]
        if both[0] != both[1]:
            raise Unfit(rules.CONTRADICTION, "the side or symbol is not the order's")

    def _replace(
        self, session: FixSession, order: FixOrder, fields: Mapping[int, str]
    ) -> orders_pb2.Replace | None:
        """None if it is for no shares, and so is a cancel."""
        dialect, team = dialect_of(session.key.target), session.key.team
        given = {tag: fields[tag] for tag in fields if tag in dialect.terms}
        # Cboe keeps the terms that are left out. The NYSE takes the whole order again.
        kept = {t: order.tags[t] for t in order.tags if dialect is CBOE or t in (54, *_KEPT_HEADER)}
        was, now = words_of(dialect, order.tags, team), words_of(dialect, kept | given, team)
        qty, price = now["qty"] if 38 in given else 0, given.get(44, "")
        if 38 in given and not qty:
            return None
        repriced = Decimal(now.get("price", 0)) != Decimal(was.get("price", 0))
        if repriced and not price:
            raise Unfit(rules.UNSUPPORTED, "Price (44) must be given again")
        if repriced and "discretion" in was:
            raise Unfit(
                rules.UNSUPPORTED, "a new price for an order with discretion is not modelled"
            )
        unanswered = any(each[1] == "G" for each in order.pending)
        if dialect is CBOE and unanswered and (repriced or now["qty"] >= was["qty"]):
            raise Unfit("pending", "an earlier replace is still unanswered")
        changed = [key for key in {*was, *now} - {"qty", "price"} if was.get(key) != now.get(key)]
        changed += ["symbol"] * any(t in given and given[t] != order.tags.get(t) for t in (55, 65))
        if changed:
            text = f"a change of {', '.join(sorted(changed))} is not modelled"
            raise Unfit(rules.UNSUPPORTED, text)
        return orders_pb2.Replace(id=order.id, qty=qty, price=price)

    def _mass_cancel(
        self, session: FixSession, dialect: Dialect, fields: Mapping[int, str]
    ) -> None:
        which = "2" if dialect is CBOE else fields[37]
        if which not in ("1", "2", "5"):
            raise Unfit(rules.UNSUPPORTED, f"a mass cancel with 37={which[:9]} is not modelled")
        symbol = symbol_in(self._served, fields[55], fields.get(65, "")) if 55 in fields else None
        team = self._served.team(session.key.team)
        theirs = self._served.fix.by_team[team.name].values() if which == "5" else [session]
        for each in (each for each in theirs if each.key.target == session.key.target):
            self.cancel_all(
                each,
                auctions=which == "2",
                only=lambda order: (
                    (which != "5" or order.tags.get(115) == fields.get(115))
                    and symbol in (None, team.orders.open[order.id].destination.symbol)
                ),
            )

    def cancel_all(
        self, session: FixSession, auctions: bool, only: Callable[[FixOrder], bool] = bool
    ) -> None:
        """No limit on a team's rate stands in its way."""
        team, batch = self._served.team(session.key.team), trading_pb2.Batch()
        for order in session.open.values():
            spared = not auctions and order.tags.get(59) in _AUCTION_TIFS
            if order.id in team.orders.open and not spared and only(order):
                batch.commands.add().cancel.id = order.id
        if batch.commands:
            self._served.apply(team, batch, self._served.read(team, batch))

    def status(self, session: FixSession, fields: Mapping[int, str]) -> None:
        more: dict[int, Any] = {20: "3"}
        order = session.named.get(fields[11]) or session.finished.get(fields[11])
        if order is None:
            tags = {54: "1", 55: "NONE"} | {t: fields[t] for t in (54, 55) if t in fields}
            order = FixOrder("", fields[11], "NONE", tags, executions.REJECTED)
            text = "no open or recent order of this session has that ClOrdID"
            more |= reject_fields(dialect_of(session.key.target), "unknown", text)
        self._reporter.report_alone(session, order, more)


def _ignores_min_qty(session: FixSession, tags: Mapping[int, str]) -> bool:
    """Cboe heeds it only on an order that is not routable, and is hidden or immediate."""
    if session.key.target not in ("BATS", "EDGA"):
        return False
    words = words_of(CBOE, tags, session.key.team)
    pegged = tags[40] == "P" or words.get("type") == "supplemental_peg"
    unseen = words.get("hidden", pegged) or words.get("tif") in ("ioc", "fok")
    return not (unseen and words.get("route", not pegged and "iso" not in words) is False)
