"""Orders for the listing venue's opening and closing auctions."""

from __future__ import annotations

from typing import Final

from nmsim.traders.desk import Desk, Exchange
from nmsim.traders.value import Value
from nmsim_core.model.instructions import MARKET, Instructions
from nmsim_core.model.prices import present

# Professionals offer to absorb an imbalance, in steps that each double the shares so far.
_STEPS: Final = 9
_FIRST_STEP: Final = 0.001  # of a day's volume


def join_auction(
    desk: Desk, value: Value, venue: Exchange, tif: str, shares: int, volume: int
) -> None:
    security, limited = desk.state.security, Instructions(tif=tif)
    at_market, lot = Instructions(type=MARKET, tif=tif), security.round_lot
    for buy in (True, False):
        if shares:
            desk.send(venue, buy, shares, 0, at_market)
        total = 0
        for _ in range(_STEPS):
            qty = total or max(int(_FIRST_STEP * volume / lot), 1) * lot
            total += qty
            away = value.impact(float(total))
            price = security.round_back(buy, int(value.fair - away if buy else value.fair + away))
            if present(price):
                desk.hold(venue, buy, min(qty, 100_000_000), price, limited)
