"""A home-made router that the audit catches, and the same router corrected.

In a Test Group Three stock it buys 1,000 shares at $10.05 from hidden size on BZX. To reach that
size it needs a Trade-at ISO, which declares that every protected offer at or below $10.05 has
been swept in full.

    python examples/naive_router.py
"""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

from nmsim import Market

TARGET = "BZX"
Router = Callable[[Market, int, Decimal], None]


def naive(market: Market, qty: int, limit: Decimal) -> None:
    """Sweeps the offers better than its limit. That is enough for an ISO, but not for this mark."""
    sweep(market, qty, limit, lambda offer: offer < limit)


def corrected(market: Market, qty: int, limit: Decimal) -> None:
    sweep(market, qty, limit, lambda offer: offer <= limit)


def sweep(market: Market, qty: int, limit: Decimal, in_the_way: Callable[[Decimal], bool]) -> None:
    with market.together():
        for venue in market.venues:
            quote = market.bbo(venue)
            if venue != TARGET and quote.ask is not None and in_the_way(quote.ask):
                size = quote.ask_size
                market.order(
                    f"to-{venue}", venue, "buy", size, quote.ask, tif="ioc", iso="trade_at"
                )
                qty -= size
        market.order(f"to-{TARGET}", TARGET, "buy", qty, limit, tif="ioc", iso="trade_at")


def trial(router: Router) -> Market:
    market = Market("ABC", group="G3")
    market.quote("ARCA", bid="9.90", ask="10.00")
    market.quote("NASDAQ", bid="9.95", ask="10.05", ask_size=200)
    market.order("hidden", TARGET, "sell", 1000, "10.05", hidden=True)
    router(market, 1000, Decimal("10.05"))
    return market


def main() -> None:
    for router in (naive, corrected):
        market = trial(router)
        audit = market.audit()
        bought = sum(trade.qty for trade in market.trades)
        print(f"{router.__name__}: bought {bought}; {'clean' if audit.clean else 'CAUGHT'}")
        for finding in audit.findings:
            print(f"  {finding}\n\n{market.explain(finding.orders[0])}\n")


if __name__ == "__main__":
    main()
