"""A venue's trades: the fills that it reports, and the prints that it sends to the SIP."""

from __future__ import annotations

from nmsim_core.model.events import ADDED, REMOVED, OrderEvent
from nmsim_core.model.fills import TAKING
from nmsim_core.model.instructions import BUY, SELL
from nmsim_core.model.network import SIP
from nmsim_core.model.order import Order
from nmsim_core.model.state import State
from nmsim_core.model.tape import Trade
from nmsim_core.regnms.reporter import Reporter
from nmsim_venues.rulebook import Fees


class TradePublisher(State):
    def __init__(self, reporter: Reporter, fees: Fees) -> None:
        self.reporter = reporter
        self.node = reporter.node
        self.view = reporter.view
        self.fees = fees
        # Why recorded shares trade with a user's.
        self.cause = TAKING

    def print_trade(
        self, taker: Order, maker: Order, qty: int, price: int, exceptions: int
    ) -> Trade:
        """Call with both orders' counts already changed."""
        buyer, seller = (taker, maker) if taker.buy else (maker, taker)
        taker_fee, maker_fee = self.fees.remove * qty, self.fees.add * qty
        if taker.id:
            self.report_fill(taker, maker, qty, price, taker_fee).liquidity = REMOVED
        if maker.id:
            self.report_fill(maker, taker, qty, price, maker_fee).liquidity = ADDED
        trade = self.new_print(buyer, seller, qty, price, exceptions, 0)
        trade.taker_side = BUY if taker.buy else SELL
        trade.buy_fee = taker_fee if taker.buy else maker_fee
        trade.sell_fee = maker_fee if taker.buy else taker_fee
        return trade

    def report_fill(
        self, order: Order, contra: Order, qty: int, price: int, fee: int
    ) -> OrderEvent:
        kind = because = ""
        if not contra.id and self.view.security.fills:
            kind, because = self.cause.kind_at(price), self.cause.sentence(order.buy, price)
        return self.reporter.report_fill(
            order, qty, price, self.node.index, fee, contra.id, kind, because
        )

    def new_print(
        self,
        buyer: Order,
        seller: Order,
        qty: int,
        price: int,
        exceptions: int,
        conditions: int,
        whole: int = 0,
    ) -> Trade:
        """The trade is on its way when this returns, but may be filled in until the venue rests."""
        trade = Trade(
            self.node.index, self.node.now, price, qty, exceptions, conditions, self.view.seen
        )
        trade.buy, trade.sell = buyer.owner(), seller.owner()
        trade.buy_order, trade.sell_order = buyer.id, seller.id
        trade.whole = whole
        self.view.note_own_sale(trade)
        self.node.send(SIP, trade)
        return trade
