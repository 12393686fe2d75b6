"""Plain limit flow, event for event, against a book too slow and too obvious to be wrong."""

from dataclasses import dataclass
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nmsim import Market


@dataclass
class Resting:
    id: str
    buy: bool
    price: Decimal
    qty: int
    filled: int = 0

    @property
    def leaves(self):
        return self.qty - self.filled


class ReferenceBook:
    """One list, in time order. Events are (order, event, filled, leaves, last_qty, last_price)."""

    def __init__(self):
        self.orders = []

    def order(self, id, buy, qty, price, tif):
        return [
            (id, "accepted", 0, qty, 0, None),
            *self._work(Resting(id, buy, price, qty), tif, True),
        ]

    def cancel(self, id):
        order = self._take(id)
        return [(id, "cancelled", order.filled, 0, 0, None) if order else _refused(id, "cancel")]

    def replace(self, id, qty, price):
        order = next((each for each in self.orders if each.id == id), None)
        if order is None:
            return [_refused(id, "replace")]
        if qty <= order.filled:
            return self.cancel(id)
        keeps_its_place = price == order.price and qty < order.qty
        order.qty, order.price = qty, price
        events = [(id, "replaced", order.filled, order.leaves, 0, None)]
        return events if keeps_its_place else events + self._work(self._take(id), "day", False)

    def quote(self, buy):
        prices = sorted({each.price for each in self.orders if each.buy == buy}, reverse=buy)
        for price in prices:
            size = sum(
                each.leaves for each in self.orders if (each.buy, each.price) == (buy, price)
            )
            if size >= 100:
                return price, size // 100 * 100
        return None, 0

    def _take(self, id):
        found = [each for each in self.orders if each.id == id]
        self.orders = [each for each in self.orders if each.id != id]
        return found[0] if found else None

    def _work(self, order, tif, new):
        sign = 1 if order.buy else -1
        contra = [
            o for o in self.orders if o.buy != order.buy and sign * o.price <= sign * order.price
        ]
        if tif == "fok" and sum(each.leaves for each in contra) < order.qty:
            contra = []
        events = []
        for resting in sorted(contra, key=lambda each: sign * each.price):
            if qty := min(order.leaves, resting.leaves):
                for each in (order, resting):
                    each.filled += qty
                    events.append((each.id, "fill", each.filled, each.leaves, qty, resting.price))
        self.orders = [each for each in self.orders if each.leaves]
        if order.leaves and tif != "day":
            events.append((order.id, "cancelled", order.filled, 0, 0, None))
        elif order.leaves:
            self.orders.append(order)
            if events or not new:
                events.append((order.id, "posted", order.filled, order.leaves, 0, None))
        return events


def _refused(id, verb):
    return id, f"{verb}_rejected", 0, 0, 0, None


PRICES = st.integers(995, 1005).map(lambda cents: Decimal(cents).scaleb(-2))
SIZES = st.sampled_from([30, 70, 100, 100, 200, 450])
EARLIER = st.integers(1, 12)
COMMANDS = st.one_of(
    st.tuples(st.just("order"), st.booleans(), SIZES, PRICES, st.just("day")),
    st.tuples(
        st.just("order"), st.booleans(), SIZES, PRICES, st.sampled_from(["day", "ioc", "fok"])
    ),
    st.tuples(st.just("cancel"), EARLIER),
    st.tuples(st.just("replace"), EARLIER, SIZES, PRICES),
)


@pytest.mark.parametrize("venue", ["BZX", "EDGA"])
@settings(max_examples=60)
@given(st.lists(COMMANDS, min_size=40, max_size=120))
def test_the_engine_agrees_with_the_reference_book(venue, commands):
    market, reference = Market("ABC"), ReferenceBook()
    for number, (verb, *details) in enumerate(commands):
        if verb == "order":
            buy, qty, price, tif = details
            outcome = market.order(
                str(number), venue, "buy" if buy else "sell", qty, price, tif=tif
            )
            expected = reference.order(str(number), *details)
        else:
            arguments = str(number - details[0]), *details[1:]
            outcome, expected = (
                getattr(market, verb)(*arguments),
                getattr(reference, verb)(*arguments),
            )
        actual = [
            (r.order, r.event, r.filled, r.leaves, r.last_qty, r.last_price)
            for r in outcome.reports
        ]
        assert actual == expected
        (bid, bid_size), (ask, ask_size) = reference.quote(True), reference.quote(False)
        assert market.bbo(venue) == (bid, ask, bid_size, ask_size)
