"""The traders. Each looks at the tape, and gives the steps that it sends at one instant."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from nmsim.inputs.cluster import Cluster
from nmsim.session.market_state import MarketState
from nmsim.traders.draws import Draws
from nmsim_core.model import instructions
from nmsim_core.model.events import OPEN, OrderEvent
from nmsim_core.model.prices import HALF_PENNY, dollars, improve, more_aggressive, present, reaches
from nmsim_venues.catalogue import RULEBOOKS

Step = tuple[str, Any]

_MOST_RESTING = 80
# Of away quotes, these take no notice of the other venues'.
_LOCKING_PERCENT = 3
_SIZES = (100, 100, 100, 100, 200, 200, 300, 500, 1000, 50, 30, 150)
_STP = ("cancel_newest", "cancel_oldest", "cancel_both", "cancel_smallest", "decrement")


class Traders:
    def __init__(
        self,
        draws: Draws,
        cluster: Cluster,
        state: MarketState,
        latest: dict[str, OrderEvent],
        prefix: str,
    ) -> None:
        """`latest` is kept up with each order's latest event."""
        self.draws = draws
        self.state = state
        self._latest = latest
        self._prefix = prefix
        self._count = 0
        self._resting: list[str] = []
        self._names = cluster.names()
        option = state.security.option
        self.away = [self._names[node] for node in cluster.nodes(option, book=False)]
        self._offers = {
            self._names[node]: RULEBOOKS[cluster.venue(node).rulebook].offers
            for node in cluster.nodes(option, book=True)
        }
        self.books = list(self._offers)
        # The price that they all roughly agree on.
        self.fair = state.security.prev_close or 20_000_000

    def weighted(self) -> list[Callable[[], list[Step]]]:
        weights = [
            (self.away_quote, 18),
            (self.maker, 24),
            (self.canceller, 12),
            (self.replacer, 5),
            (self.taker, 10),
            (self.hidden_interest, 6),
            (self.pegger, 7),
            (self.poster, 5),
            (self.routed, 7),
            (self.block, 1),
            (self.floor_broker, 5),
            (self.retail, 2),
            (self.auction_interest, 1),
        ]
        return [trader for trader, weight in weights for _ in range(weight)]

    def forget_finished(self) -> None:
        for id in self._latest.keys() - set(self._resting):
            del self._latest[id]

    # Helpers

    def price(self, buy: bool, ticks: int) -> int:
        """So many ticks more aggressive than the fair price."""
        security = self.state.security
        tick = security.tick(self.fair)
        return security.round_back(buy, max(improve(buy, self.fair, ticks * tick), 2 * tick))

    def _venue_with(self, feature: str) -> str:
        """One that offers it, in some group: a few rejects are part of the exercise."""
        offering = [name for name in self.books if feature in self._offers[name]]
        return self.draws.pick(offering or self.books or self.away)

    def _order(self, venue: str, buy: bool, price: int, qty: int = 0, **words: Any) -> list[Step]:
        draws = self.draws
        self._count += 1
        id = f"{self._prefix}{self._count}"
        side = (
            "buy"
            if buy
            else draws.pick(("sell",) * 6 + ("sell_short", "sell_short", "sell_short_exempt"))
        )
        words |= {"id": id, "venue": venue, "side": side, "qty": qty or draws.pick(_SIZES)}
        if price:
            words["price"] = dollars(price)
        offers = self._offers.get(venue, ())
        if instructions.STP in offers and draws.chance(8):
            words["mpid"] = draws.pick(("AAAA", "BBBB"))
            words["stp"] = draws.pick(_STP if instructions.STP_BY_SIZE in offers else _STP[:2])
        if words.get("tif") not in ("ioc", "fok"):
            self._resting.append(id)
        return [("order", words | {"symbol": self.state.security.name})]

    def _open_order(self, oldest: bool = False) -> OrderEvent | None:
        while self._resting:
            place = 0 if oldest else self.draws.between(0, len(self._resting) - 1)
            order = self._latest.get(self._resting[place])
            if order is None or order.status == OPEN:
                return order
            del self._resting[place]
        return None

    def tidy_up(self) -> list[Step]:
        """Keep the books, and what is remembered of them, from growing."""
        if len(self._latest) > 10 * _MOST_RESTING:
            for id in self._latest.keys() - set(self._resting):
                del self._latest[id]
        if len(self._resting) <= _MOST_RESTING:
            return []
        order = self._open_order(oldest=True)
        return (
            [("cancel", self._resting.pop(0))]
            if order or len(self._resting) > _MOST_RESTING
            else []
        )

    # The traders

    def away_quote(self) -> list[Step]:
        draws = self.draws
        if not self.away:
            return []
        bid, ask = self.price(True, -draws.between(0, 2)), self.price(False, -draws.between(1, 2))
        venue = draws.pick(self.away)
        if not draws.chance(_LOCKING_PERCENT):
            bid, ask = (
                self._clear_of_others(True, bid, venue),
                self._clear_of_others(False, ask, venue),
            )
        words: dict[str, Any] = {
            "venue": venue,
            "symbol": self.state.security.name,
        }
        for key, price in (
            ("bid", bid),
            ("ask", max(ask, self.state.security.step_back(False, bid))),
        ):
            if draws.chance(95):
                words |= {key: dollars(price), f"{key}_size": 100 * draws.between(1, 5)}
        return [("quote", words)]

    def _clear_of_others(self, buy: bool, price: int, venue: str) -> int:
        for node, quote in self.state.quotes.items():
            if self._names[node] != venue and reaches(buy, price, quote.price(not buy)):
                price = self.state.security.step_back(buy, quote.price(not buy)) or price
        return price

    def maker(self) -> list[Step]:
        draws, buy = self.draws, self.draws.chance(50)
        words: dict[str, Any] = {}
        if draws.chance(12):
            words = {"display_qty": 100, "qty": 100 * draws.between(2, 10)}
        return self._order(
            self._venue_with(instructions.RESERVE),
            buy,
            self.price(buy, draws.between(-5, 1)),
            **words,
        )

    def canceller(self) -> list[Step]:
        order = self._open_order()
        return [] if order is None else [("cancel", order.order)]

    def replacer(self) -> list[Step]:
        draws, order = self.draws, self._open_order()
        if order is None:
            return []
        words: dict[str, Any] = {"id": order.order, "qty": draws.pick(_SIZES) + order.filled}
        if order.price and draws.chance(60):
            words["price"] = dollars(self.price(order.side == "buy", draws.between(-4, 2)))
        return [("replace", words)]

    def taker(self) -> list[Step]:
        draws, buy = self.draws, self.draws.chance(50)
        venue, price = draws.pick(self.books or self.away), self.price(buy, draws.between(0, 4))
        kinds: list[tuple[int, dict[str, Any]]] = [
            (price, {"tif": "ioc"}),
            (price, {"tif": "ioc"}),
            (price, {"tif": "fok"}),
            (price, {"tif": "ioc", "qty": 400, "min_qty": 200}),
            (0, {"type": "market", "route": draws.chance(50)}),
            (price, {}),
        ]
        price, words = draws.pick(kinds)
        return self._order(venue, buy, price, **words)

    def hidden_interest(self) -> list[Step]:
        draws, buy = self.draws, self.draws.chance(50)
        price = self.price(buy, draws.between(-3, 2))
        if draws.chance(15):
            further = self.state.security.step_back(
                not buy, more_aggressive(buy, price, self.price(buy, 2))
            )
            return self._order(
                self._venue_with(instructions.DISCRETION), buy, price, discretion=dollars(further)
            )
        words: dict[str, Any] = (
            {"qty": 600, "min_qty": 300} if draws.chance(12) else {"route": draws.chance(15)}
        )
        if draws.chance(4):
            words = {"qty": 6000}
        return self._order(self._venue_with(instructions.HIDDEN), buy, price, hidden=True, **words)

    def pegger(self) -> list[Step]:
        draws, buy = self.draws, self.draws.chance(50)
        tick = self.state.security.tick(self.fair)
        kinds: list[dict[str, Any]] = [
            {"type": "midpoint_peg"},
            {"type": "midpoint_peg"},
            {"type": "midpoint_peg", "tif": "ioc"},
            {"type": "midpoint_peg", "alt_peg": True},
            {"type": "primary_peg", "offset": dollars(-tick * draws.between(0, 1))},
            {
                "type": "primary_peg",
                "hidden": True,
                "offset": dollars(tick * draws.between(-1, 1)),
            },
            {"type": "market_peg", "offset": dollars(-tick * draws.between(0, 2))},
            {"type": "market_maker_peg"},
            {"type": "supplemental_peg"},
        ]
        words = draws.pick(kinds)
        price = self.price(buy, draws.between(-2, 4)) if draws.chance(60) else 0
        return self._order(self._venue_with(str(words["type"])), buy, price, **words)

    def poster(self) -> list[Step]:
        """Orders that come up against the other side, but would rather rest."""
        draws, buy = self.draws, self.draws.chance(50)
        kinds: list[tuple[str, dict[str, Any]]] = [
            (instructions.POST_ONLY, {"post_only": True}),
            (instructions.POST_ONLY, {"post_only": True, "slide": "multiple"}),
            (instructions.PARTIAL_POST_ONLY, {"max_remove_pct": 30, "qty": 1000}),
            (instructions.SLIDE_CHOICE, {"slide": draws.pick(("multiple", "adjust", "cancel"))}),
            (instructions.SLIDE_CHOICE, {"slide": "multiple"}),
            (instructions.SUPER_AGGRESSIVE, {"route": "super_aggressive"}),
        ]
        feature, words = draws.pick(kinds)
        return self._order(
            self._venue_with(feature), buy, self.price(buy, draws.between(-1, 2)), **words
        )

    def routed(self) -> list[Step]:
        draws, buy = self.draws, self.draws.chance(50)
        price, qty = self.price(buy, draws.between(0, 3)), 100 * draws.between(1, 15)
        words = {"tif": draws.pick(("ioc", "ioc", "day"))}
        if draws.chance(50) and self.books:
            return self._order(draws.pick(self.books), buy, price, qty, route=True, **words)
        if draws.chance(50) and self.books:
            words["target"] = draws.pick(self.books)
        return self._order("ROUTER", buy, price, qty, **words)

    def block(self) -> list[Step]:
        draws, buy = self.draws, self.draws.chance(50)
        price, venue = self.price(buy, draws.between(0, 2)), draws.pick(self.books or self.away)
        if instructions.FLOOR in self._offers.get(venue, ()):
            self._count += 1
            words = {"id": f"{self._prefix}{self._count}", "venue": venue, "qty": 10_000}
            return [
                (
                    "cross",
                    words
                    | {"price": dollars(self.price(buy, 0)), "symbol": self.state.security.name},
                )
            ]
        if draws.chance(50):
            return self._order(
                "ROUTER", buy, price, 6000, tif="ioc", strategy="block", target=venue
            )
        return self._order(venue, buy, price, 5000, tif="ioc", route=draws.chance(50))

    def floor_broker(self) -> list[Step]:
        draws, buy = self.draws, self.draws.chance(50)
        price, broker = self.price(buy, draws.between(-3, 0)), draws.pick(("FB_A", "FB_B"))
        further = dollars(self.state.security.step_back(not buy, self.price(buy, 1)))
        kinds: list[dict[str, Any]] = [
            {"participant": "DMM"},
            {"participant": broker, "floor_quote": "e"},
            {"participant": broker, "floor_quote": "e", "display_qty": 100, "qty": 500},
            {"participant": broker, "floor_quote": "e", "hidden": True},
            {
                "participant": broker,
                "floor_quote": "d",
                "discretion": further,
                "discretion_qty": 200,
            },
            {"participant": broker, "floor_quote": "g"},
            {"buy_minus_zero_plus": True},
        ]
        words = draws.pick(kinds)
        return self._order(self._venue_with(instructions.FLOOR), buy, price, **words)

    def retail(self) -> list[Step]:
        draws, buy, venue = self.draws, self.draws.chance(50), self._venue_with(instructions.RPI)
        if draws.chance(50):
            anywhere = self._venue_with(instructions.RETAIL) if draws.chance(30) else venue
            return self._order(anywhere, buy, self.price(buy, 2), tif="ioc", retail=True)
        words = {"offset": dollars(HALF_PENNY)} if draws.chance(50) else {}
        price = improve(buy, self.price(buy, 0), HALF_PENNY)
        return self._order(venue, buy, price - price % HALF_PENNY, 0, type="rpi", **words)

    def auction_interest(self) -> list[Step]:
        draws, buy, venue = (
            self.draws,
            self.draws.chance(50),
            self._venue_with(instructions.AUCTION_ONLY),
        )
        tif = "close" if self.state.state == "open" else "open"
        if draws.chance(30):
            return self._order(venue, buy, 0, type="market", tif=tif)
        return self._order(venue, buy, self.price(buy, draws.between(-2, 3)), tif=tif)

    def sweeper(self) -> list[Step]:
        """A user's own ISO, with the companions that make its mark true."""
        draws, buy = self.draws, self.draws.chance(50)
        venue, limit = draws.pick(self.books or self.away), self.price(buy, draws.between(0, 3))
        iso = "iso" if self.state.security.option else draws.pick(("iso", "trade_at"))
        lasts = iso == "iso" or instructions.LASTING_TRADE_AT in self._offers.get(venue, ())
        tif = "day" if lasts and draws.chance(30) else "ioc"
        steps = self._order(venue, buy, limit, 100 * draws.between(1, 10), iso=iso, tif=tif)
        for node, quote in self.state.quotes.items():
            price, size = quote.price(not buy), quote.size(not buy)
            if present(price) and reaches(buy, limit, price):
                if self._names[node] != venue:
                    steps += self._order(self._names[node], buy, price, size, iso=iso, tif="ioc")
                else:
                    steps[0][1]["qty"] = max(steps[0][1]["qty"], size)
        return steps
