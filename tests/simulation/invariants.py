"""What must be true of every book between any two inputs, and of every order's events."""

from collections import Counter

from nmsim_core.model.events import OrderEvent
from nmsim_venues.exchange import Exchange

_PLAIN = {"hidden", "display_qty", "route", "iso: iso", "slide: multiple, adjust", "participant"}


class Broken(AssertionError):
    def __init__(self, kind, detail):
        super().__init__(f"{kind}: {detail}")
        self.kind = kind


def require(holds, kind, detail=""):
    if not holds:
        raise Broken(kind, detail)


def check_books(scheduler):
    for venue in scheduler.nodes():
        if isinstance(venue, Exchange) and venue.trades_it:
            name = venue.name
            bids, asks = (
                _check_side(venue, venue.ops.book.bids),
                _check_side(venue, venue.ops.book.asks),
            )
            shown = [[order.displayed for order in side if order.shown] for side in (bids, asks)]
            require(not all(shown) or max(shown[0]) < min(shown[1]), "displayed lock", name)
            if venue.ops.matching and not venue.down:
                _check_placements(venue, name)
                _check_nothing_should_trade(venue, bids, asks, name)


def _check_side(venue, side):
    orders = [order for level in side.levels for order in level.orders()]
    shown = Counter()
    for order in orders:
        require(0 <= order.shown <= order.here > 0, "sizes", order.id)
        require(bool(order.displayed) == bool(order.shown), "empty display", order.id)
        require(order.queue.level.price == order.ranked, "wrong level", order.id)
        within = order.ranked <= order.limit() if order.buy else order.ranked >= order.limit()
        require(within, "ranked beyond its limit", order.id)
        shown[order.displayed] += order.shown
    require({lvl.price: lvl.shown for lvl in side.levels if lvl.shown} == +shown, "level totals")
    for queue in (queue for level in side.levels for queue in level.queues):
        stamps = [order.stamp for order in queue.orders()]
        require(stamps == sorted(stamps), "queue out of time order")
    lots = [price for price, size in shown.items() if size >= side.round_lot]
    best = (max if side.buy else min)(lots, default=side.quote() if side.protected is None else -1)
    require(best == side.quote() == venue.quote.price(side.buy), "protected quote")
    return orders


def _check_placements(venue, name):
    """An order that would move if it were looked at has missed its trigger."""
    venue.ops.refresh_nbbo()
    for order in venue.ops.live_orders():
        if order.queue is not None or order.trigger_id:
            place = venue.engine.pricer.resting_price(order, False, False)
            stays = (place.ranked, place.displayed) == (order.ranked, order.displayed)
            # A quote that would not fill it is tried again only at a new price.
            stays |= place.rework and order.misses is not None
            require(
                stays, "stale price", f"{order.id} on {name}: {order.ranked} for {place.ranked}"
            )
        elif order.here:
            waits = order.instructions.auction_only or (
                order.instructions.stop and not order.elected
            )
            require(waits, "lost order", f"{order.id} on {name}")


def _check_nothing_should_trade(venue, bids, asks, name):
    """Judged without the matcher, and so only where no rule could stand in the way."""
    away_quotes, security = venue.view.away_quotes, venue.view.security
    margin = 1 if security.trade_at else 0
    low = max(away_quotes.any_bid + margin, venue.view.lower_band)
    high = min(away_quotes.any_ask - margin, venue.view.upper_band)

    def free(order):
        plain = set(order.instructions.features) <= _PLAIN and order.side != "sell_short"
        return plain and low <= order.ranked <= high and security.on_tick(order.ranked)

    for bid in filter(free, bids):
        for ask in filter(free, asks):
            # BATS-12 keeps unseen size from trading past another order that is displayed.
            blocked = any(o.shown and o.displayed >= ask.ranked for o in bids if o is not bid)
            blocked |= any(o.shown and o.displayed <= bid.ranked for o in asks if o is not ask)
            require(
                bid.ranked < ask.ranked or blocked,
                "should have traded",
                f"{bid.id}, {ask.id} on {name}",
            )


class Lives:
    """Each order ends exactly once, and its shares add up."""

    def __init__(self):
        self.latest = {}

    def note(self, events):
        for event in events:
            if isinstance(event, OrderEvent) and event.status:
                key = event.node, event.order
                before = self.latest.get(key)
                require(
                    before is None or before.status == "open", "event after the end", event.order
                )
                filled = (before.filled if before else 0) + (
                    event.last_qty if event.event == "fill" else 0
                )
                require(event.filled == filled, "fills do not add up", event.order)
                require(event.filled + event.leaves <= event.qty, "overfilled", event.order)
                require(
                    event.status == "open" or not event.leaves, "ended with leaves", event.order
                )
                self.latest[key] = event

    def check_all_ended(self):
        still_open = [event.order for event in self.latest.values() if event.status == "open"]
        require(not still_open, "open after the close", still_open[:5])
