"""Orders that race each other at a few prices, with nothing more sent: the market must go quiet.

A steady flow would hide a chase between two orders, because the next input breaks it.
"""

import os
import random

import pytest

from nmsim import Market
from simulation.invariants import check_books

SEEDS = 20_000 if os.environ.get("NMSIM_SOAK") else 400
PRICES = ("10.00", "10.05", "10.05", "10.10")
INSTRUCTIONS = [
    {},
    {"route": True},
    {"route": True, "hidden": True},
    {"route": True, "display_qty": 100},
    {"route": "super_aggressive"},
    {"route": "super_aggressive"},
    {"route": "super_aggressive", "display_qty": 100},
    {"display_qty": 100, "slide": "multiple"},
    {"slide": "multiple"},
    {"slide": "adjust"},
    {"post_only": True},
    {"hidden": True},
    {"iso": "iso"},
    {"type": "primary_peg"},
    {"type": "primary_peg", "hidden": True, "offset": "0.05"},
    {"type": "market_peg"},
    {"type": "midpoint_peg"},
]


def race(seed):
    dice = random.Random(seed)
    market = Market("ABC", group=dice.choice(("none", "G1", "G3")))
    # Few kinds in each race, so that like often meets like.
    kinds = dice.sample(INSTRUCTIONS, dice.randint(1, 3))
    for wave in range(5):
        with market.together():
            for number in range(dice.randint(2, 4)):
                market.order(
                    f"{wave}.{number}",
                    dice.choice(("BZX", "EDGA", "BZX", "EDGA", "NYSE", "ROUTER")),
                    dice.choice(("buy", "sell")),
                    dice.choice((100, 100, 300)),
                    dice.choice(PRICES),
                    **dice.choice(kinds),
                )
            if dice.random() < 0.3:
                market.quote("NASDAQ", *dice.choice([("9.95", "10.05"), ("10.05", "10.15"), ()]))
            if dice.random() < 0.2:
                (market.halt if market.state() == "open" else market.resume)()
        check_books(market._session.runtime.host.schedulers[0])
    return market


@pytest.mark.parametrize("first", range(0, SEEDS, SEEDS // 5))
def test_races_end_within_milliseconds(first):
    for seed in range(first, first + SEEDS // 5):
        assert race(seed).time < "10:00:00.1", f"seed {seed}"
