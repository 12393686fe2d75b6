"""A parent's impact in a model: the same day is played with it and without it."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from nmsim.jobs.by_symbol import rare_collections
from nmsim.jobs.models.play import ModelDay
from nmsim.jobs.models.trial import on_a_model
from nmsim_core.model.times import HOUR, MINUTE

PARTS_OF_A_DAY = (0.0025, 0.01, 0.04)
WORKED_FOR = 5 * MINUTE
LATER = 20 * MINUTE
_START = 11 * HOUR
_CHILDREN = 60


class Impact(NamedTuple):
    """In basis points of the price, against the day without the parent."""

    shares: int
    filled: float
    cost: float
    at_end: float
    later: float


class _Path(NamedTuple):
    # As each child is sent; when the last is done; and `LATER`.
    midpoints: list[float]
    fills: list[int]
    paid: float


def impacts(day: ModelDay, sizes: Sequence[int], seeds: int = 2) -> list[Impact]:
    """Of buying each size evenly through the router. `day` has one symbol."""
    found: list[list[Impact]] = [[] for _ in sizes]
    for seed in range(day.seed, day.seed + seeds):
        without = _work(replace(day, seed=seed), 0)
        for size, its_own in zip(sizes, found, strict=True):
            its_own.append(_impact(size, _work(replace(day, seed=seed), size), without))
    return [
        Impact(size, *map(statistics.fmean, list(zip(*each, strict=True))[1:]))
        for size, each in zip(sizes, found, strict=True)
    ]


def _work(day: ModelDay, shares: int) -> _Path:
    with rare_collections():
        trial = on_a_model(day, _START, True)
        start, fills = trial.session.now, []
        midpoints = [trial.midpoint() or trial.state.security.prev_close]
        for child in range(1, _CHILDREN + 1):
            before = trial.filled()
            trial.sweep(shares * child // _CHILDREN - before)
            trial.session.advance(start + WORKED_FOR * child // _CHILDREN)
            fills.append(trial.filled() - before)
            midpoints.append(trial.midpoint() or midpoints[-1])
        trial.session.advance(start + WORKED_FOR + LATER)
    return _Path([*midpoints, trial.midpoint() or midpoints[-1]], fills, trial.shortfall(0))


def _impact(shares: int, path: _Path, without: _Path) -> Impact:
    scale, filled = 10_000 / without.midpoints[0], sum(path.fills)
    fair = sum(qty * price for qty, price in zip(path.fills, without.midpoints, strict=False))
    at_end, later = (path.midpoints[at] - without.midpoints[at] for at in (-2, -1))
    cost = (path.paid - fair) / filled if filled else 0.0
    return Impact(shares, filled / shares, scale * cost, scale * at_end, scale * later)
