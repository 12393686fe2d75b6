"""The same work, done by nautilus_trader and hftbacktest. Building their input is not timed."""

from __future__ import annotations

from typing import Any

import hftbacktest as hft
import numpy as np
from nautilus_trader.backtest.engine import BacktestEngine, BacktestEngineConfig
from nautilus_trader.backtest.modules import SimulationModule
from nautilus_trader.config import LoggingConfig, RiskEngineConfig, SimulationModuleConfig
from nautilus_trader.model import enums
from nautilus_trader.model.currencies import USD
from nautilus_trader.model.data import BookOrder, OrderBookDelta
from nautilus_trader.model.objects import Money, Price, Quantity
from nautilus_trader.test_kit.providers import TestInstrumentProvider
from nautilus_trader.trading.strategy import Strategy
from ours import GAP, START, Work
from stream import LEVELS, MID, Depth, Operation, Stream

_STOCK = TestInstrumentProvider.equity("ABC", "XNAS")


def hftbacktest_replay(stream: Stream) -> Work:
    """Its level-3 backtest, which keeps two books: the exchange's and the local one."""
    rows = []
    for number, event in enumerate(stream.opening + stream.feed):
        flags = hft.EXCH_EVENT | hft.LOCAL_EVENT | (hft.BUY_EVENT if event.buy else hft.SELL_EVENT)
        kind, qty = (
            hft.ADD_ORDER_EVENT if event.kind == "add" else hft.CANCEL_ORDER_EVENT,
            event.qty,
        )
        if event.kind == "fill" and event.left:
            kind, qty = hft.MODIFY_ORDER_EVENT, event.left
        time = START + number * GAP
        rows.append((flags | kind, time, time + 1, event.cents / 100, qty, event.ref, 0, 0))
    data = np.array(rows, dtype=hft.event_dtype)
    asset = hft.BacktestAsset().data([data]).linear_asset(1.0).constant_order_latency(GAP, GAP)
    asset = asset.l3_fifo_queue_model().no_partial_fill_exchange().tick_size(0.01).lot_size(1)
    backtest = hft.HashMapMarketDepthBacktest([asset])
    # numba compiles each of these on first use.
    backtest.elapse(0)
    backtest.depth(0).bid_qty_at_tick(0)
    backtest.depth(0).ask_qty_at_tick(0)

    def work() -> Depth:
        backtest.elapse((len(data) + 1) * GAP)
        depth = backtest.depth(0)
        bids = {c: round(depth.bid_qty_at_tick(c)) for c in range(MID - LEVELS, MID)}
        asks = {c: round(depth.ask_qty_at_tick(c)) for c in range(MID + 1, MID + LEVELS + 1)}
        return {c: q for c, q in bids.items() if q}, {c: q for c, q in asks.items() if q}

    return work


def _engine(modules: list[Any]) -> Any:
    engine = BacktestEngine(
        BacktestEngineConfig(
            logging=LoggingConfig(bypass_logging=True),
            risk_engine=RiskEngineConfig(bypass=True),
            run_analysis=False,
        )
    )
    engine.add_venue(
        _STOCK.id.venue,
        enums.OmsType.NETTING,
        enums.AccountType.MARGIN,
        [Money(10**9, USD)],
        book_type=enums.BookType.L3_MBO,
        modules=modules,
    )
    engine.add_instrument(_STOCK)
    return engine


def _side(operation: Operation) -> Any:
    return enums.OrderSide.BUY if operation.buy else enums.OrderSide.SELL


def _delta(event: Operation, number: int) -> Any:
    action, qty = (
        enums.BookAction.ADD if event.kind == "add" else enums.BookAction.DELETE,
        event.qty,
    )
    if event.kind == "fill" and event.left:
        action, qty = enums.BookAction.UPDATE, event.left
    order = BookOrder(_side(event), Price(event.cents / 100, 2), Quantity(qty, 0), event.ref)
    time = START + number * GAP
    return OrderBookDelta(_STOCK.id, action, order, enums.RecordFlag.F_LAST, number, time, time)


class _Window(SimulationModule):
    """The only way to see the simulated exchange's book. It adds two empty calls an event."""

    def pre_process(self, data: Any) -> None:
        pass

    def process(self, ts_now: int) -> None:
        pass

    def log_diagnostics(self, logger: Any) -> None:
        pass


def nautilus_replay(stream: Stream, checked: bool = False) -> Work:
    """Its backtest engine with a level-3 venue and no strategy. An untimed run is `checked`."""
    window = _Window(SimulationModuleConfig())
    engine = _engine([window] if checked else [])
    engine.add_data([_delta(e, number) for number, e in enumerate(stream.opening + stream.feed)])

    def work() -> Depth | None:
        engine.run()
        if not checked:
            return None
        book = window.exchange.get_book(_STOCK.id)
        bids, asks = (
            {round(level.price.as_double() * 100): round(level.size()) for level in side}
            for side in (book.bids(), book.asks())
        )
        return bids, asks

    return work


class _Trader(Strategy):
    """Submits an order at one event, and cancels it at the next."""

    def __init__(self, orders: list[Operation]) -> None:
        super().__init__()
        self.words = iter([(_side(o), Quantity(o.qty, 0), Price(o.cents / 100, 2)) for o in orders])
        self.resting: Any = None
        self.cancelled = 0

    def on_start(self) -> None:
        self.subscribe_order_book_deltas(_STOCK.id, enums.BookType.L3_MBO)

    def on_order_book_deltas(self, deltas: Any) -> None:
        if self.resting is None:
            self.resting = self.order_factory.limit(_STOCK.id, *next(self.words))
            self.submit_order(self.resting)
        else:
            self.cancel_order(self.resting)
            self.resting = None

    def on_order_canceled(self, event: Any) -> None:
        self.cancelled += 1


def nautilus_submit_and_cancel(orders: list[Operation]) -> Work:
    """A strategy acts only on data, so each command comes with one far-off book event."""
    engine, trader = _engine([]), _Trader(orders)
    far = [
        Operation(("add", "cancel")[n % 2], n // 2 + 1, True, 1, 100)
        for n in range(2 * len(orders))
    ]
    engine.add_data([_delta(event, number) for number, event in enumerate(far)])
    engine.add_strategy(trader)

    def work() -> int:
        engine.run()
        return trader.cancelled

    return work
