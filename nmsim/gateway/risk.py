"""One team's pre-trade checks, in the spirit of Rule 15c3-5. docs/operating.md lists them."""

from __future__ import annotations

from typing import Final

from nmsim.gateway.team_orders import Exposure, TeamOrder, TeamOrders
from nmsim.session.market_state import MarketState
from nmsim_core.model.messages import Cross
from nmsim_core.model.prices import dollars, present
from nmsim_core.model.rules import Ruling
from nmsim_core.model.security import SHARES_A_CONTRACT

ORDER_SIZE: Final = "RISK-1"
ORDER_VALUE: Final = "RISK-2"
DISTANCE: Final = "RISK-3"
POSITION: Final = "RISK-4"
EXPOSURE: Final = "RISK-5"
KILL_SWITCH: Final = "RISK-6"

# A distance is in these parts of the price.
PARTS: Final = 1_000_000
_KILLED: Final = Ruling(KILL_SWITCH, "the operator has stopped this team")


class RiskLimits:
    """0 is no limit. Values are in micro-dollars."""

    def __init__(self, given: dict[str, int]) -> None:
        self.given = given
        self.order_qty = given.get("order_qty", 0)
        self.order_value = given.get("order_value", 0)
        self.distance = given.get("distance", 0)
        self.position = given.get("position", 0)
        self.exposure = given.get("exposure", 0)


def reference(state: MarketState, bid: bool) -> int:
    """That side of the NBBO; or the last sale, the previous close or the other side; or 0."""
    near, far = (state.nbbo.bid, state.nbbo.ask) if bid else (state.nbbo.ask, state.nbbo.bid)
    if present(near):
        return near
    if state.last_trade is not None:
        return state.last_trade.price
    return state.security.prev_close or (far if present(far) else 0)


def valued_at(state: MarketState, order: TeamOrder, price: int) -> int:
    """A sale below the bid is worth the bid, and a market order the side that it would take."""
    if order.buys() and price:
        return max(price, order.discretion())
    return max(price, reference(state, not order.buys()))


class RiskChecks:
    def __init__(self, orders: TeamOrders, states: list[MarketState]) -> None:
        self.orders = orders
        self.states = states
        self.limits = RiskLimits({})
        self.killed = False

    def refusal(self, order: TeamOrder, qty: int, price: int, value_price: int) -> Ruling | None:
        """Of a new order, or of a replace, for that many shares in all."""
        if self.killed:
            return _KILLED
        limits = self.limits
        if not limits.given:
            return None
        state = self.states[order.destination.symbol]
        if limits.order_qty and qty > limits.order_qty:
            return Ruling(ORDER_SIZE, f"{qty:,} is over the limit of {limits.order_qty:,} an order")
        if not value_price and (limits.order_value or limits.exposure):
            rule = ORDER_VALUE if limits.order_value else EXPOSURE
            return Ruling(rule, "there is no price by which to value a market order")
        value = qty * value_price * _multiple(state)
        if limits.order_value and value > limits.order_value:
            limit = dollars(limits.order_value)
            return Ruling(ORDER_VALUE, f"${dollars(value)} is over the limit of ${limit} an order")
        why = self._too_far(state, price) if limits.distance and price else None
        if why is None and limits.distance and order.discretion():
            why = self._too_far(state, order.discretion())
        if why is not None or isinstance(order.request, Cross):
            return why
        leaves = max(max(qty, order.most_qty) - order.filled(), 0)
        more_value = leaves * max(value_price, order.most_price) - order.counted_value
        return self._too_much(order, leaves - order.counted_qty, more_value)

    def _too_far(self, state: MarketState, price: int) -> Ruling | None:
        distance, bid, ask = self.limits.distance, reference(state, True), reference(state, False)
        low, high = min(bid, ask), max(bid, ask)
        if not low or low * (PARTS - distance) <= price * PARTS <= high * (PARTS + distance):
            return None
        side = f"below {dollars(low)}" if price < low else f"above {dollars(high)}"
        percent = dollars(distance * 100).removesuffix(".00")
        return Ruling(DISTANCE, f"{dollars(price)} is more than {percent}% {side}")

    def _too_much(self, order: TeamOrder, more_qty: int, more_value: int) -> Ruling | None:
        """An order that adds nothing to the risk passes, even if the team is over a limit."""
        limits, symbol, buy = self.limits, order.destination.symbol, order.buys()
        exposure, position = self.orders.exposure(symbol), self.position(symbol)
        reach = (exposure.buy_qty + position if buy else exposure.sell_qty - position) + more_qty
        if limits.position and more_qty > 0 and reach > limits.position:
            return Ruling(
                POSITION,
                f"with its open orders the team could be {'long' if buy else 'short'} {reach:,}, "
                f"over the limit of {limits.position:,}",
            )
        if not limits.exposure:
            return None
        before = self._worst(symbol, exposure, 0, 0)
        after = self._worst(symbol, exposure, more_value * buy, more_value * (not buy))
        if after > before and (gross := self.gross() - before + after) > limits.exposure:
            limit = dollars(limits.exposure)
            return Ruling(
                EXPOSURE, f"exposure would be ${dollars(gross)}, over the limit of ${limit}"
            )
        return None

    def position(self, symbol: int) -> int:
        ledger = self.orders.positions.get(self.states[symbol].security.name)
        return 0 if ledger is None else ledger.position()

    def gross(self) -> int:
        return sum(
            self._worst(symbol, each, 0, 0) for symbol, each in self.orders.exposures.items()
        )

    def _worst(self, symbol: int, exposure: Exposure, more_buys: int, more_sales: int) -> int:
        """The position's value if all its buys were filled, or all its sales: the larger."""
        state = self.states[symbol]
        held = self.position(symbol) * ((reference(state, True) + reference(state, False)) // 2)
        long, short = held + exposure.buy_value + more_buys, exposure.sell_value + more_sales - held
        return max(long, short) * _multiple(state)


def _multiple(state: MarketState) -> int:
    return SHARES_A_CONTRACT if state.security.option else 1
