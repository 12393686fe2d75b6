"""Dark pools and dealers. They fill an order off the exchanges if the rules allow a price."""

from __future__ import annotations

from typing import Final

from nmsim.traders.desk import Desk
from nmsim.traders.value import Value
from nmsim_core.model import tape
from nmsim_core.model.prices import HALF_PENNY, MIL, improve, present

# What a dealer gives a retail order where the rules ask for no more.
_USUAL_IMPROVEMENT: Final = MIL


class Dealers:
    def __init__(self, desk: Desk, value: Value) -> None:
        self._desk = desk
        self._value = value

    def cross_at_midpoint(self, qty: int) -> bool:
        """A dark pool has the other side."""
        nbbo = self._desk.state.nbbo
        if not self._has_market():
            return False
        self._desk.report(qty, (nbbo.bid + nbbo.ask) // 2, tape.MIDPOINT)
        return True

    def fill(self, now: int, buy: bool, qty: int, retail: bool, wanted: float) -> bool:
        """At the allowed price that is best for the dealer, if that leaves it the `wanted` edge."""
        if not self._has_market():
            return False
        price, exceptions = self._price(buy, retail)
        if (price - self._value.fair if buy else self._value.fair - price) < wanted:
            return False
        self._desk.report(qty, price, exceptions)
        self._value.press(now, qty if buy else -qty)
        return True

    def _has_market(self) -> bool:
        state = self._desk.state
        bid, ask, bands = state.nbbo.bid, state.nbbo.ask, state.bands
        within = bands is None or (bands.low <= bid and ask <= bands.high)
        return present(bid) and present(ask) and bid < ask and within and self._desk.is_open()

    def _price(self, buy: bool, retail: bool) -> tuple[int, int]:
        state = self._desk.state
        security, far = state.security, self._desk.far_side(buy)
        spread, step = state.nbbo.ask - state.nbbo.bid, security.trading_increment(far)
        if retail and step > security.rule_612_tick(far):
            return improve(not buy, far, HALF_PENNY), tape.RETAIL  # PILOT-2
        if retail:
            return improve(not buy, far, min(_USUAL_IMPROVEMENT, spread // 2)), 0
        if not security.trade_at:
            return far, 0
        if spread > 2 * step:  # PILOT-3: it shows no quote, so it must better the price
            return improve(not buy, far, step), 0
        return improve(not buy, far, spread // 2), tape.MIDPOINT
