"""Short episodes that put two order instructions through sliding and refills.

An episode is a scenario's steps. Its orders carry one instruction, the other, or both, and crowd
around one away quote, which moves. Prices are in ticks from that quote, as a buyer sees them; half
of the episodes are reflected.
"""

from decimal import Decimal
from itertools import combinations_with_replacement
from random import Random

from nmsim import Market
from nmsim.inputs.cluster import default_cluster

CLUSTER = default_cluster()
GROUPS = {
    **dict.fromkeys(("BZX", "EDGA", "NYSE"), ("none", "C", "G1", "G2", "G3")),
    "BZX_OPT": ("penny", "nickel"),
}

# `offset`, `stop` and `discretion` are in ticks, and sizes in round lots.
INSTRUCTIONS = {
    "plain": {},
    "reserve": {"display_qty": 1},
    "hidden": {"hidden": True},
    "post_only": {"post_only": True},
    "partial_post_only": {"max_remove_pct": 40},
    "slide_multiple": {"slide": "multiple"},
    "slide_adjust": {"slide": "adjust"},
    "slide_cancel": {"slide": "cancel"},
    "route": {"route": True},
    "super_aggressive": {"route": "super_aggressive"},
    "iso": {"iso": "iso"},
    "trade_at_iso": {"iso": "trade_at", "tif": "ioc"},
    "day_trade_at_iso": {"iso": "trade_at"},
    "ioc": {"tif": "ioc"},
    "fok": {"tif": "fok"},
    "min_qty": {"min_qty": 2},
    "discretion": {"discretion": 1},
    "stp_oldest": {"stp": "cancel_oldest", "mpid": "FIRM"},
    "stp_newest": {"stp": "cancel_newest", "mpid": "FIRM"},
    "stp_decrement": {"stp": "decrement", "mpid": "FIRM"},
    "retail": {"retail": True},
    "stop": {"stop": 0},
    "market": {"type": "market"},
    "primary_peg": {"type": "primary_peg"},
    "peg_with_offset": {"type": "primary_peg", "offset": -1},
    "market_peg": {"type": "market_peg"},
    "midpoint_peg": {"type": "midpoint_peg"},
    "alt_peg": {"type": "midpoint_peg", "alt_peg": True},
    "market_maker_peg": {"type": "market_maker_peg"},
    "supplemental_peg": {"type": "supplemental_peg"},
    "rpi": {"type": "rpi"},
    "floor_broker": {"participant": "FB"},
    "d_quote": {"participant": "FB", "floor_quote": "d", "discretion": 1},
    "g_quote": {"participant": "FB", "floor_quote": "g"},
    "buy_minus_zero_plus": {"buy_minus_zero_plus": True},
}


class Episode:
    def __init__(self, venue, group, seed):
        self.venue, self.random = venue, Random(seed)
        option = venue == "BZX_OPT"
        self.symbol = (
            {"name": "OP", "kind": "option", "penny": group == "penny"}
            if option
            else {"name": "ABC", "group": group}
        )
        self.away = "ISE" if option else "NASDAQ"
        self.lot = 1 if option else 100
        self.tick = Decimal("0.01" if group in ("none", "C", "penny") else "0.05")
        self.pivot = Decimal(2 if option else 10)
        self.reflected = self.random.random() < 0.5
        self.ids = []

    def open_market(self):
        return Market(self.symbol, cluster=CLUSTER)

    def steps(self, first, second):
        """A slid order, one opposite it and a hit that refills it; then whatever comes."""
        random = self.random
        both = INSTRUCTIONS[first] | INSTRUCTIONS[second]
        terms = [INSTRUCTIONS[first], INSTRUCTIONS[second], both]

        def some(words):
            reserve = random.random() < 0.4 and not {"hidden", "type", "tif"} & set(words)
            return words | {"display_qty": 1} if reserve else words

        yield self.quote(0)
        yield self.order(True, random.choice([0, 0, 1]), 5, some(random.choice([*terms, both])))
        posts = {} if self.venue == "NYSE" else {"post_only": True}
        yield self.order(False, 0, 3, some(random.choice([*terms[:2], posts, posts])))
        yield self.order(False, -1, 1, {"tif": "ioc"})
        for _ in range(9):
            draw, buy = random.random(), random.random() < 0.5
            ticks = random.choice([-1, 0, 0, 1])
            if draw < 0.3:
                yield self.quote(ticks)
            elif draw < 0.7:
                lots = random.choice([Decimal("0.5"), 1, 3, 5])
                yield self.order(buy, ticks, lots, some(random.choice([*terms, posts])))
            elif draw < 0.88:
                yield self.order(buy, 2 if buy else -2, 1, {"tif": "ioc"})
            else:
                yield "cancel", {"id": random.choice(self.ids)}

    def price(self, ticks):
        return self.pivot + self.tick * (-ticks if self.reflected else ticks)

    def quote(self, ticks):
        bid, ask = sorted([self.price(ticks), self.price(ticks - self.random.choice([1, 2, 4]))])
        size = 2 * self.lot
        words = {"bid": str(bid), "ask": str(ask), "bid_size": size, "ask_size": size}
        return "quote", {"venue": self.away} | words

    def order(self, buy, ticks, lots, instructions):
        self.ids.append(f"o{len(self.ids)}")
        words = {
            "id": self.ids[-1],
            "venue": self.venue,
            "side": "buy" if buy != self.reflected else "sell",
            "qty": max(int(lots * self.lot), 1),
            "price": str(self.price(ticks)),
        } | instructions
        for size in {"display_qty", "min_qty"} & set(words):
            words[size] *= self.lot
        if "stop" in words:
            words["stop"] = str(self.price(words["stop"]))
        if "offset" in words:
            words["offset"] = str(words["offset"] * self.tick)
        if "discretion" in words:
            words["discretion"] = str(self.price(ticks + (1 if buy else -1)))
        if words.get("type") == "market":
            del words["price"]
        return "order", words


def offered(venue, group):
    """The instructions that the venue accepts in this group."""
    names = []
    for name, words in INSTRUCTIONS.items():
        episode = Episode(venue, group, 0)
        episode.reflected = False
        market = episode.open_market()
        market.quote(**episode.quote(0)[1])
        if market.order(**episode.order(True, -1, 5, words)[1]).order.status != "rejected":
            names.append(name)
    return names


def pairs(venue, group):
    return list(combinations_with_replacement(offered(venue, group), 2))
