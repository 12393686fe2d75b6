"""One symbol's traders: when each acts, and what they make of the market's events."""

from __future__ import annotations

from typing import Any, Final

from nmsim.traders.auctions import join_auction
from nmsim.traders.dealers import Dealers
from nmsim.traders.desk import NO_FIRM, REACTION, Desk, Exchange, Held
from nmsim.traders.draws import Draws
from nmsim.traders.makers import ADD, Makers
from nmsim.traders.pace import WHOLE_DAY, Pace, whole_microseconds
from nmsim.traders.takers import GO_ON, Institutions, Sizes, Takers
from nmsim.traders.value import Value
from nmsim_core.model import tape
from nmsim_core.model.calendar import next_session, that_day
from nmsim_core.model.events import FILL, OPEN, Event, OrderEvent
from nmsim_core.model.instructions import AT_CLOSE, AT_OPEN
from nmsim_core.model.messages import Timer
from nmsim_core.model.prices import DOLLAR, present
from nmsim_core.model.tape import Nbbo, Notice
from nmsim_core.model.times import CLOSING, DAY, MICROSECOND, MILLISECOND, OPENING, SECOND

_BEGIN_DAY: Final = "begin day"
_NEWS: Final = "news"
_REVIEW: Final = "review"
_FILLED: Final = "filled"
_TAKER: Final = "taker"
_CUSTOMER: Final = "customer"
_ARBITRAGE: Final = "arbitrage"

# Auction orders go in this long before the bell, and nothing new is sent in the last moments.
_BEFORE_THE_BELL: Final = 10 * MILLISECOND
# Makers and arbitrageurs race on news. Each takes this long, on average.
_RACE: Final = 100 * MICROSECOND
_SECOND_LOOK: Final = 5 * MILLISECOND
# In trades' time: how far the informed see ahead, and how long a maker holds a position.
_FORESIGHT: Final = 15
_HOLDING: Final = 30
# A maker's new order comes so many times faster than news or trades do.
_REFILL: Final = 40
_LEAST_CAUTION: Final = 0.2


class StockTraders:
    def __init__(
        self, desk: Desk, model: Any, seed: str, weights: dict[int, float], length: int
    ) -> None:
        """`model` is a `StockModel`. A day lasts no longer than `length`.

        News, arrivals and choices each have their own draws. So with one seed, the same news and
        orders come whatever the rules are and whatever a user does.
        """
        self._desk = desk
        self._model = model
        self._length = length
        security = desk.state.security
        self._news_draws = Draws(f"{seed} news times")
        self._arrivals = Draws(f"{seed} arrivals")
        self._choices = Draws(f"{seed} choices")
        self._pace = Pace(Draws(f"{seed} pace"))
        self._news: int = model.news
        self._takers_a_day: int = model.takers.orders
        self._customers_a_day: int = model.off_exchange.orders
        orders = max(self._takers_a_day + self._customers_a_day, 1)
        self._informed: float = model.takers.informed
        self._retail: float = model.off_exchange.retail
        self._midpoint: float = model.off_exchange.midpoint
        self._dealers_edge: float = model.spread * DOLLAR / 2
        self._news_shape = _about_one([each * each for each in model.day.volatility])
        self._trades_shape = _about_one(list(model.day.trades))
        # Makers' caution accounts for this part of the spread, and the tick for the rest.
        theirs: float = min(2 * (model.makers.edge + model.makers.spacing) / model.spread, 1.0)
        self._caution = [
            max(1 + (each - 1) / theirs, _LEAST_CAUTION)
            for each in _about_one(list(model.day.spread))
        ]
        lot = security.round_lot
        self._sizes = Sizes(list(model.takers.sizes), model.takers.scale, lot)
        self._customer_sizes = Sizes(list(model.off_exchange.sizes), 1.0, lot)
        self._size: int = max(model.makers.size, lot)
        self.value = Value(
            Draws(f"{seed} news"),
            self._last_price() or round(model.price * DOLLAR),
            model.volatility,
            self._news,
            model.volume,
            max(2, min(_FORESIGHT * self._news // orders, 200)),
        )
        venues = [venue for venue in desk.venues if venue.node in weights]
        self._makers = Makers(
            desk,
            self.value,
            self._choices,
            venues,
            [weights[venue.node] for venue in venues],
            model.makers.edge * DOLLAR,
            model.makers.spacing * DOLLAR,
            self._size,
            min(WHOLE_DAY / max(self._news, orders) / _REFILL, 0.05 * SECOND),
            min(WHOLE_DAY / orders * _HOLDING, 300.0 * SECOND),
        )
        self._takers = Takers(desk, self.value, self._choices)
        self._dealers = Dealers(desk, self.value)
        self._institutions = Institutions(self._arrivals)
        # The listing venue, if it holds auctions.
        self.auctioneer: Exchange | None = None
        self._filled: list[Held] = []
        self._arbitrage_due = False

    def _last_price(self) -> int:
        """After a server's restart, the new traders start from where the market is."""
        state = self._desk.state
        if present(state.nbbo.bid) and present(state.nbbo.ask):
            return (state.nbbo.bid + state.nbbo.ask) // 2
        return state.last_trade.price if state.last_trade is not None else 0

    def await_day(self, now: int) -> None:
        """Today, if some of it is left."""
        midnight = now - now % DAY
        over = now + _BEFORE_THE_BELL >= self._close_of(midnight)
        if over or not self._desk.state.security.trades_on(now):
            midnight = next_session(now)
        self._desk.set_timer(max(now, midnight + OPENING - _BEFORE_THE_BELL), _BEGIN_DAY)

    def _close_of(self, midnight: int) -> int:
        return midnight + min(that_day(CLOSING, midnight), OPENING + self._length)

    def hear(self, events: list[Event]) -> None:
        desk = self._desk
        for event in events:
            if isinstance(event, OrderEvent):
                order = desk.held.get(event.order)
                if order is not None and event.status:
                    self._on_report(order, event)
            elif isinstance(event, Nbbo):
                # A user's quote may be through the fair price from the start.
                if event.bid > self.value.fair or event.ask < self.value.fair:
                    self._look_for_stale_quotes(event.time + _SECOND_LOOK)
            elif isinstance(event, Notice) and event.kind in tape.STATES:
                desk.set_timer(event.time + REACTION, _REVIEW)

    def _on_report(self, order: Held, event: OrderEvent) -> None:
        order.leaves = event.leaves if event.status == OPEN else 0
        if not order.leaves:
            del self._desk.held[order.id]
        if event.event != FILL:
            return
        self.value.press(event.time, -event.last_qty if order.buy else event.last_qty)
        if order.firm != NO_FIRM:
            self._makers.on_fill(order, event.last_qty)
            self._filled.append(order)
            self._desk.set_timer(event.time + REACTION, _FILLED)

    def act(self, timer: Timer) -> None:
        now, purpose = timer.time, timer.purpose
        if purpose == _BEGIN_DAY:
            self._begin_day(now)
        elif purpose == AT_CLOSE:
            self._join(AT_CLOSE, self._model.auctions.close)
            self.await_day(now)
        elif not self._pace.opens <= now < self._pace.closes - _BEFORE_THE_BELL:
            self._filled, self._arbitrage_due = [], False
            self._makers.adding = False
        elif purpose == ADD:
            self._makers.add(now)
        elif purpose == _REVIEW:
            self._makers.review(now)
        elif purpose == _FILLED:
            self._makers.fade(self._filled.pop(0))
            if not self._filled:
                self._makers.review(now)
        elif purpose == _NEWS:
            self._on_news(now)
        elif purpose == _TAKER:
            self._on_taker(now)
        elif purpose == _CUSTOMER:
            self._on_customer(now)
        elif purpose == GO_ON:
            self._takers.go_on(now, timer.number)
        else:
            self._arbitrage_due = False
            if self._takers.take_stale_quotes(4 * self._size):
                self._look_for_stale_quotes(now + _SECOND_LOOK)

    def _begin_day(self, now: int) -> None:
        opens, closes = now - now % DAY + OPENING, self._close_of(now - now % DAY)
        self._pace.begin(opens, closes)
        if now < opens:
            self._join(AT_OPEN, self._model.auctions.open)
        start = max(now, opens)
        self._makers.caution = self._pace.shape_at(start, self._caution)
        self._desk.set_timer(start + MILLISECOND, _REVIEW)
        self._desk.set_timer(closes - _BEFORE_THE_BELL, AT_CLOSE)
        self._await(start, _NEWS)
        self._await(start, _TAKER)
        self._await(start, _CUSTOMER)

    def _join(self, tif: str, shares: int) -> None:
        if self.auctioneer is not None and self._length == WHOLE_DAY:
            join_auction(self._desk, self.value, self.auctioneer, tif, shares, self._model.volume)

    def _await(self, now: int, purpose: str) -> None:
        if purpose == _NEWS:
            a_day, shape, draws = self._news, self._news_shape, self._news_draws
        else:
            a_day = self._takers_a_day if purpose == _TAKER else self._customers_a_day
            shape, draws = self._trades_shape, self._arrivals
        time = self._pace.next_arrival(now, float(a_day), shape, draws.exponential())
        self._desk.set_timer(time, purpose)

    def _on_news(self, now: int) -> None:
        self._await(now, _NEWS)
        self.value.hear_news(now)
        self._makers.caution = self._pace.shape_at(now, self._caution)
        choices = self._choices
        self._desk.set_timer(now + whole_microseconds(_RACE * choices.exponential()), _REVIEW)
        if self._takers.sees_stale_quote():
            self._look_for_stale_quotes(now + whole_microseconds(3 * _RACE * choices.exponential()))

    def _look_for_stale_quotes(self, time: int) -> None:
        if not self._arbitrage_due:
            self._arbitrage_due = True
            self._desk.set_timer(time, _ARBITRAGE)

    def _on_taker(self, now: int) -> None:
        self._await(now, _TAKER)
        qty = self._sizes.draw(self._arrivals)
        if self._arrivals.fraction() < self._informed:
            self._takers.take_informed(qty)
        else:
            self._takers.take(now, self._institutions.next_buys(), qty)

    def _on_customer(self, now: int) -> None:
        self._await(now, _CUSTOMER)
        draws = self._arrivals
        qty, retail = self._customer_sizes.draw(draws), draws.fraction() < self._retail
        buy = draws.chance(50) if retail else self._institutions.next_buys()
        matched, wanted = draws.fraction() < self._midpoint, draws.fraction() * self._dealers_edge
        if matched and self._dealers.cross_at_midpoint(qty):
            return
        if not self._dealers.fill(now, buy, qty, retail, wanted):
            self._takers.take(now, buy, qty)


def _about_one(shape: list[float]) -> list[float]:
    mean = sum(shape) / len(shape)
    return [each / mean for each in shape]
