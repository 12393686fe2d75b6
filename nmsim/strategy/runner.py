"""Runs one instance of a user's `Strategy` over a connection."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Final

from nmsim.inputs.callbacks import callbacks_of, misspelt_callbacks, takes_no_arguments
from nmsim.inputs.cluster import symbol_name
from nmsim.inputs.errors import FieldError, InputError
from nmsim.inputs.schema import field, one_of
from nmsim.inputs.user_code import FAILURES, user_error
from nmsim.inputs.values import Duration, Name, shown
from nmsim.results import conversions
from nmsim.results import types as results
from nmsim.results.describe import describe_warning
from nmsim.session.request import Request
from nmsim.strategy.connection import Connection
from nmsim.strategy.flood import FloodWatch
from nmsim.strategy.own_orders import CANCEL, REPLACE, OwnOrder
from nmsim.strategy.strategy import Strategy
from nmsim.strategy.symbol_view import SymbolView
from nmsim_core.model import tape
from nmsim_core.model.events import ACCEPTED, DUPLICATE, REJECTED, Depth, Event, OrderEvent
from nmsim_core.model.messages import NewOrder, Timer
from nmsim_core.model.security import Security
from nmsim_core.model.times import clock

MOST_SERIES: Final = 100
_START: Final = -1


class StrategyRunner:
    def __init__(
        self,
        strategy: Strategy,
        connection: Connection,
        securities: Mapping[int, Security],
        think: int = 0,
    ) -> None:
        """`securities` are by their numbers in the market. Requests leave `think` after a call."""
        self.strategy = strategy
        self._connection = connection
        self._parser = connection.parser
        self._think = think
        self._views = {
            number: SymbolView(connection, number, security, strategy._nmsim_levels)
            for number, security in securities.items()
        }
        self.view = self._first = next(iter(self._views.values()))
        self._floods = {number: FloodWatch(view.name) for number, view in self._views.items()}
        self._own: dict[str, SymbolView] = {}
        # Ids that it has named, though they are another's or nobody's. It hears only refusals.
        self._misnamed: set[str] = set()
        self._made_ids = self._last_timer = 0
        self._timer_names: dict[int, Any] = {}
        self._series: set[str] = set()
        self._started = self._stopped = False
        self._started_at = self._stopped_at = 0
        self._first_rejected: OrderEvent | None = None
        self._accepted = False
        strategy._nmsim = self
        for number in self._views:
            connection.listen(number, self.hear)

    def start_at(self, time: int) -> None:
        self._started_at = time
        self._connection.set_timer(self._first.number, self.hear, time, "", _START)

    def stop(self, time: int) -> None:
        if self._started and not self._stopped:
            self._stopped_at = time
            self.mute()
            self.view = self._first
            try:
                # A class from before `on_stop` was called may use the name for something else.
                if takes_no_arguments(self.strategy.on_stop):
                    self.strategy.on_stop()
            except FAILURES as error:
                raise self._failure(error) from error

    def mute(self) -> None:
        """The strategy is told no more, but its account is kept up."""
        self._stopped = True

    def adopt(self, symbol: int, report: OrderEvent) -> None:
        """A report from before it started, of an order that an earlier instance sent."""
        if not report.status:
            return
        view = self._own[report.order] = self._views[symbol]
        if report.event == ACCEPTED:
            terms = report.side, report.qty, report.price, report.instructions
            view.before_sending(OwnOrder(report.order, report.node, *terms))
        view.on_report(report)

    def open_ids(self) -> list[str]:
        return [id for view in self._views.values() for id in view.open]

    def accounts(self) -> dict[str, results.Account]:
        return {view.name: view.account() for view in self._views.values()}

    def warnings(self) -> list[dict[str, Any]]:
        found = [warning for each in self._floods.values() for warning in each.warnings()]
        for message in misspelt_callbacks(type(self.strategy), Strategy):
            found.append(describe_warning("misspelt_callback", "", 1, self._started_at, message))
        if (first := self._first_rejected) is not None and not self._accepted:
            message = (
                f"Every order of yours was rejected. The first: {first.reason} ({first.rule})."
            )
            symbol, count = self._own[first.order].name, len(self._own)
            found.append(describe_warning("all_rejected", symbol, count, first.time, message))
        return found

    # From the market

    def hear(self, symbol: int, event: Event) -> None:
        self.view = self._views[symbol]
        try:
            self._tell(self.view, event)
        except FAILURES as error:
            raise self._failure(error) from error

    def _failure(self, error: BaseException) -> InputError:
        # A callback with the wrong arguments fails before it has a line of its own.
        called = next((name for name in callbacks_of(Strategy) if f".{name}()" in str(error)), "")
        occasion = f"{self.view.name} at {clock(self.now())}"
        return user_error(error, occasion, getattr(self.strategy, called, None))

    def _tell(self, view: SymbolView, event: Event) -> None:
        strategy, started = self.strategy, self._started and not self._stopped
        if isinstance(event, tape.TapeMessage):
            view.seen = event.seq or view.seen
            if isinstance(event, tape.Quote):
                if event.public:
                    view.on_quote(event)
                    if started:
                        strategy.on_quote(view.nodes[event.venue], conversions.quote_of(event))
            elif isinstance(event, tape.Trade):
                if started:
                    strategy.on_trade(conversions.trade_of(event, view.name, view.nodes))
            elif isinstance(event, tape.Notice):
                view.on_notice(event)
                if started and event.seq:
                    strategy.on_notice(conversions.notice_of(event, view.name, view.nodes))
        elif isinstance(event, OrderEvent):
            self._on_report(view, event)
        elif isinstance(event, Depth):
            if view.on_depth(event, self._own) and started:
                strategy.on_depth(view.nodes[event.node], view.depth(view.nodes[event.node]))
        elif isinstance(event, Timer) and not self._stopped:
            self._started = True
            if event.number == _START:
                strategy.on_start()
            else:
                strategy.on_timer(self._timer_names.pop(event.number, event.purpose))

    def _on_report(self, view: SymbolView, report: OrderEvent) -> None:
        if report.order in self._own:
            if report.event == ACCEPTED:
                self._accepted = True
            elif report.event == REJECTED and self._first_rejected is None:
                self._first_rejected = report
            if report.event != DUPLICATE:
                self._own[report.order].on_report(report)
        elif report.status or report.order not in self._misnamed:
            return
        if self._started and not self._stopped:
            self.strategy.on_report(conversions.report_of(report, view.name, view.nodes))

    # From the strategy. Its values are untyped, so that the parser names a wrong one.

    def now(self) -> int:
        return self._stopped_at or self._connection.now()

    def symbols(self) -> list[str]:
        return [view.name for view in self._views.values()]

    def about(self, symbol: Any) -> Any:
        number = self._parser.symbols.get(symbol, self._parser.symbols.get(symbol_name(symbol), -1))
        if number in self._views:
            return _AboutSymbol(self, self._views[number])
        hint = "" if self.strategy._nmsim_shared else "; for several, use shared=True"
        raise FieldError(one_of(symbol, self.symbols(), "symbol") + hint, "symbol")

    def order(self, view: SymbolView, id: Any, *terms: Any) -> str:
        venue, side, qty, price, words = terms
        self._check_running()
        id = self._new_id() if id is None else id
        to, order = request = self._parser.order(id, venue, side, qty, price, view.name, words)
        assert isinstance(order, NewOrder)
        if order.id in self._own or self._connection.is_used(order.id):
            self._misnamed.add(order.id)
        else:
            self._own[order.id] = view
            self._connection.own(order.id, view.seen)
            view.before_sending(
                OwnOrder(order.id, to.node, order.side, order.qty, order.price, order.instructions)
            )
        self._submit(view, request)
        return order.id

    def cancel(self, id: object) -> None:
        self._change(self._parser.cancel(id), str(id), CANCEL)

    def replace(self, id: object, qty: object, price: object) -> None:
        self._check_running()
        self._change(self._parser.change(id, qty, price), str(id), REPLACE)

    def _change(self, request: Request, id: str, kind: str) -> None:
        view = self._own.get(id)
        if view is None:
            self._misnamed.add(id)
        elif id in view.open:
            view.open[id].ask(kind)
        if not self._stopped:
            self._submit(view or self.view, request)

    def _check_running(self) -> None:
        if self._stopped:
            raise InputError("the run has ended, so it is too late to trade; set a timer instead")

    def _submit(self, view: SymbolView, request: Request) -> None:
        now = self._connection.now()
        self._floods[view.number].on_request(now)
        self._connection.submit(request, now + self._think)

    def _new_id(self) -> str:
        while True:
            self._made_ids += 1
            id = f"auto-{self._made_ids}"
            if id not in self._own and not self._connection.is_used(id):
                return id

    def set_timer(self, view: SymbolView, after: object, name: Any) -> None:
        now = self._connection.now()
        self._floods[view.number].on_timer(now)
        time = now + max(field("after", Duration.parse, after), 1)
        if isinstance(name, str):
            self._connection.set_timer(view.number, self.hear, time, name, 0)
        else:  # a `Timer` carries only text
            self._last_timer = number = self._last_timer + 1
            self._timer_names[number] = name
            self._connection.set_timer(view.number, self.hear, time, "", number)

    def record(self, view: SymbolView, name: Any, value: Any) -> None:
        if name not in self._series:
            if len(self._series) >= MOST_SERIES:
                raise FieldError(f"over the limit of {MOST_SERIES} series", "name")
            self._series.add(name := field("name", Name.parse, name))
        if not hasattr(value, "__float__"):
            raise FieldError(f"{shown(value)} is not a number", "value")
        if math.isfinite(value):
            self._connection.record(view.name, self.now(), name, float(value))


class _AboutSymbol:
    """A runner, with another symbol for the current one."""

    def __init__(self, runner: StrategyRunner, view: SymbolView) -> None:
        self._runner = runner
        self.view = view

    def __getattr__(self, name: str) -> Any:
        return getattr(self._runner, name)
