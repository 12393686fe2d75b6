"""Every venue's latest quote, and the best of them (SIP-2)."""

from __future__ import annotations

from nmsim_core.model.prices import NO_ASK, NO_BID, ahead
from nmsim_core.model.state import State
from nmsim_core.model.tape import Nbbo, Quote
from nmsim_core.regnms.away_quotes import empty_quote


class Montage(State):
    def __init__(self, nodes: int) -> None:
        # As published, and without the sides that are beyond the bands.
        self.published: list[Quote] = []
        self.quotes: list[Quote] = []
        self.lower_band = NO_BID
        self.upper_band = NO_ASK
        self.places: list[int] = [-1 for _ in range(nodes)]
        self.nobody = empty_quote(0)
        self.best_bid = self.nobody
        self.best_ask = self.nobody
        self.nbbo = Nbbo(NO_BID, 0, 0, NO_ASK, 0, 0)

    def update(self, published: Quote) -> Nbbo | None:
        """Gives the new NBBO if a price, size or venue changed."""
        quote = published.within(self.lower_band, self.upper_band)
        place = self.places[quote.venue]
        if place < 0:
            self.places[quote.venue] = len(self.quotes)
            self.published.append(published)
            self.quotes.append(quote)
        else:
            self.published[place] = published
            self.quotes[place] = quote
        return self._set(
            self._best(True, self.best_bid, quote), self._best(False, self.best_ask, quote)
        )

    def set_bands(self, lower: int, upper: int) -> Nbbo | None:
        """Quotes that stand are tested again. The end of the bands lets no stray one back in."""
        self.lower_band, self.upper_band = lower, upper
        if upper == NO_ASK:
            return None
        self.quotes = [quote.within(lower, upper) for quote in self.published]
        return self._set(self._best_of_all(True), self._best_of_all(False))

    def _set(self, bid: Quote, ask: Quote) -> Nbbo | None:
        self.best_bid, self.best_ask = bid, ask
        old = self.nbbo
        if (
            bid.bid == old.bid
            and bid.bid_size == old.bid_size
            and bid.venue == old.bid_venue
            and ask.ask == old.ask
            and ask.ask_size == old.ask_size
            and ask.venue == old.ask_venue
        ):
            return None
        self.nbbo = Nbbo(bid.bid, bid.bid_size, bid.venue, ask.ask, ask.ask_size, ask.venue)
        return self.nbbo

    def _best(self, buy: bool, best: Quote, new: Quote) -> Quote:
        if _beats(buy, new, best):
            return new
        return self._best_of_all(buy) if new.venue == best.venue else best

    def _best_of_all(self, buy: bool) -> Quote:
        best = self.nobody
        for quote in self.quotes:
            if _beats(buy, quote, best):
                best = quote
        return best


def _beats(buy: bool, quote: Quote, other: Quote) -> bool:
    """Price, then size, then the older quote; any new quote loses its time on both sides."""
    if quote.price(buy) != other.price(buy):
        return ahead(buy, quote.price(buy), other.price(buy))
    if quote.size(buy) != other.size(buy):
        return quote.size(buy) > other.size(buy)
    return quote.seq < other.seq
