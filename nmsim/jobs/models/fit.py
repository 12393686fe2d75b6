"""Fits one symbol's model to what was measured of its day.

Sizes, volatility and the day's shape are taken as measured. The rest comes out of how the traders
meet, so short days are played, and each setting is moved by how far its figure was missed.
"""

from __future__ import annotations

import bisect
import math
import statistics
import tempfile
from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from nmsim.inputs.cluster import Cluster, Symbol
from nmsim.inputs.model_file import (
    HALF_HOURS,
    MOST_A_DAY,
    Auctions,
    Day,
    Makers,
    Model,
    OffExchange,
    StockModel,
    Takers,
)
from nmsim.inputs.venue_codes import OFF_EXCHANGE
from nmsim.jobs.by_symbol import rare_collections
from nmsim.jobs.models.play import ModelDay, describe_day, play_symbols
from nmsim.report.day_facts import HALF_HOUR, DayFacts, facts_of
from nmsim.tables.folder import RunFolder
from nmsim.tables.reading import Run
from nmsim.tables.units import DOLLAR, SECOND
from nmsim.traders.pace import WHOLE_DAY
from nmsim_core.model.prices import PENNY

_DAY_SECONDS = WHOLE_DAY / SECOND
# For each short day, how much of a miss is corrected. The last few are averaged in that way.
_GAINS = (1.0, 1.0, 0.9, 0.8, 0.6, 0.5, 0.35, 0.25)
_JUDGED = 3
_TRADES_A_ROUND = 4_000
_SHORTEST_ROUND = 3 * 60 * SECOND
# Seeds that no user is likely to choose.
_FIRST_SEED = 1 << 62
TOLERANCE = 0.3
# A smaller venue's share is too noisy in a short day to judge.
_LARGE_SHARE = 0.15

# A piece of news moves the value by about this part of the spread.
_NEWS_SIZE = 0.4
# Makers' orders are this part of the spread apart, unless single lots are too many at that.
_SPACING = 0.08
# In round lots, the least size of each class of trades.
_SIZE_CLASSES = (0, 0.1, 0.5, 1, 2, 5, 10, 50)
# For a half hour that the recording lacks: the usual U.
_USUAL_TRADES = (1.6, 1.2, 1.0, 0.9, 0.75, 0.7, 0.65, 0.65, 0.7, 0.75, 0.8, 1.0, 2.3)
_USUAL_VARIANCE = (3.6, 1.7, 1.2, 0.9, 0.7, 0.6, 0.55, 0.55, 0.55, 0.6, 0.6, 0.6, 0.85)
# Such a half hour has the recorded hours' spread, since that and their depth are what is fitted.
_USUAL_SPREAD = (1.0,) * HALF_HOURS


class Figures(NamedTuple):
    """What a fit aims at. Counts are for a whole day."""

    spread: float
    depth: float
    lit_trades: float
    lit_volume: float
    dark_trades: float
    move_after: float
    shares: dict[str, float]

    @staticmethod
    def of(facts: DayFacts, days: float) -> Figures:
        lit = {name: qty for name, qty in facts.shares.items() if name not in OFF_EXCHANGE}
        return Figures(
            facts.spread,
            facts.depth,
            len(facts.lit_sizes) / days,
            sum(facts.lit_sizes) / days,
            len(facts.dark_sizes) / days,
            facts.move_after,
            {name: qty / sum(lit.values()) for name, qty in lit.items()},
        )


class Fit(NamedTuple):
    stock: StockModel
    # Each figure that the last short days missed by more than `TOLERANCE`, and the ratio.
    misses: dict[str, float]


def fit(facts: DayFacts, symbol: Symbol, cluster: Cluster, date: str) -> Fit:
    trades, days = _whole_day(facts.trades, facts.seconds, _USUAL_TRADES)
    aim = Figures.of(facts, days)
    return fit_to(aim, _first_guess(facts, aim, trades, days, symbol), symbol, cluster, date)


def fit_to(aim: Figures, stock: StockModel, symbol: Symbol, cluster: Cluster, date: str) -> Fit:
    part = _TRADES_A_ROUND / (aim.lit_trades + aim.dark_trades)
    length = max(_SHORTEST_ROUND, min(int(part * _DAY_SECONDS) * SECOND, WHOLE_DAY))
    # A size below a round lot is made up for by spacing the orders more widely.
    thickness, seen = float(stock.makers.size), []
    for number, gain in enumerate(_GAINS):
        day = ModelDay(Model(date, {symbol.name: stock}), cluster, _FIRST_SEED + number)
        got = Figures.of(_played(replace(day, length=length), symbol.name), length / WHOLE_DAY)
        seen.append(got)
        thickness = max(thickness * _ratio(aim.depth, got.depth) ** gain, stock.round_lot / 8)
        stock = _corrected(stock, aim, got, gain, thickness)
    return Fit(_rounded(stock), _misses(aim, seen[-_JUDGED:]))


def _played(day: ModelDay, symbol: str) -> DayFacts:
    with tempfile.TemporaryDirectory(prefix="nmsim-") as scratch, rare_collections():
        folder = RunFolder(scratch)
        folder.clear()
        folder.finish(describe_day(day, digest="", rows=play_symbols(day, folder).rows))
        return facts_of(Run(scratch), symbol)


def _whole_day(
    sums: Sequence[float], seconds: Sequence[float], usual: Sequence[float]
) -> tuple[tuple[float, ...], float]:
    """Each half hour's rate against the day's; and how many whole days the sums come to."""
    known = [place for place, each in enumerate(seconds) if each >= HALF_HOUR / SECOND / 6]
    level = sum(sums) / sum(each * share for each, share in zip(seconds, usual, strict=True))
    rates = [
        sums[place] / seconds[place] if place in known else level * share
        for place, share in enumerate(usual)
    ]
    if not (mean := statistics.fmean(rates)):
        return (1.0,) * len(rates), 1.0
    shape = tuple(round(max(rate / mean, 0.05), 2) for rate in rates)
    return shape, sum(sums) / (mean * _DAY_SECONDS)


def _first_guess(
    facts: DayFacts, aim: Figures, trades: tuple[float, ...], days: float, symbol: Symbol
) -> StockModel:
    lot = symbol.round_lot or 100
    variance, variance_days = _whole_day(facts.variance, facts.seconds, _USUAL_VARIANCE)
    spread, _ = _whole_day(facts.spread_seconds, facts.seconds, _USUAL_SPREAD)
    volatility = min(math.sqrt(facts.all_variance() / variance_days), 0.5)
    news = (volatility * facts.price / (_NEWS_SIZE * aim.spread)) ** 2
    tick = PENNY / DOLLAR
    auctions = facts.opening + facts.closing
    listing = auctions.most_common(1)[0][0] if auctions else symbol.listing or "NYSE"
    dark = len(facts.dark_sizes)
    return StockModel(
        price=round(facts.price, 2),
        listing=listing,
        group=symbol.group,
        round_lot=lot,
        half_penny=symbol.half_penny,
        volatility=round(volatility, 5),
        news=int(max(2_000, min(news, 5 * (aim.lit_trades + aim.dark_trades), MOST_A_DAY))),
        volume=max(int(facts.shares.total() / days), 100),
        spread=round(aim.spread, 6),
        makers=Makers(
            max(aim.spread - tick, 0) * 0.3,
            _SPACING * aim.spread,
            max(int(aim.depth / (1 + 5 * tick / aim.spread)), lot),
        ),
        takers=Takers(_a_day(0.6 * aim.lit_trades), 0.3, 1.5, _sizes(facts.lit_sizes, lot)),
        off_exchange=OffExchange(
            _a_day(1.2 * aim.dark_trades),
            midpoint=round(facts.dark_at_midpoint / dark / 1.2, 3),
            sizes=_sizes(facts.dark_sizes, lot),
        )
        if dark
        else OffExchange(),
        auctions=Auctions(
            facts.opening[listing] // facts.days, facts.closing[listing] // facts.days
        ),
        venues={name: share for name, share in aim.shares.items() if share >= 0.001},
        day=Day(tuple(round(math.sqrt(each), 2) for each in variance), trades, spread),
    )


def _sizes(sizes: list[int], lot: int) -> tuple[tuple[int, float], ...]:
    """Each class's mean size, and its share of the trades."""
    classes: list[list[int]] = [[] for _ in _SIZE_CLASSES]
    for size in sizes:
        classes[bisect.bisect_right(_SIZE_CLASSES, size / lot) - 1].append(size)
    return tuple(
        (
            min(max(round(statistics.fmean(each)), 1), 10**7),
            max(round(len(each) / len(sizes), 6), 1e-6),
        )
        for each in classes
        if each
    )


def _ratio(aim: float, got: float) -> float:
    """Within bounds, so that one odd round cannot throw a setting far."""
    return _within(aim / got, 1 / 3, 3) if got else 3 if aim else 1


def _within(value: float, low: float, high: float) -> float:
    return max(low, min(value, high))


def _a_day(count: float) -> int:
    return min(round(count), MOST_A_DAY)


def _corrected(
    stock: StockModel, aim: Figures, got: Figures, gain: float, thickness: float
) -> StockModel:
    lot, takers, dark = stock.round_lot, stock.takers, stock.off_exchange
    edge = _within(stock.makers.edge + gain * (aim.spread - got.spread) / 2, 0, aim.spread)
    spacing = _SPACING * aim.spread * max(1, lot / thickness)
    volume = _ratio(aim.lit_volume, got.lit_volume)
    # Larger orders make larger prints, and more of them. Fewer orders then keep the volume.
    larger = volume / _ratio(aim.lit_trades, got.lit_trades)
    scale = _within(takers.scale * larger ** (1.5 * gain), 0.5, 6)
    orders = min(takers.orders * volume**gain / (scale / takers.scale) ** 0.7, 5 * aim.lit_trades)
    informed = takers.informed + 0.3 * gain * (aim.move_after - got.move_after) / aim.spread
    weights = {
        name: weight * _ratio(aim.shares[name], got.shares.get(name, 0)) ** (0.8 * gain)
        for name, weight in stock.venues.items()
    }
    customers = dark.orders * _ratio(aim.dark_trades, got.dark_trades) ** gain
    customers = min(customers, 5 * aim.dark_trades)
    return replace(
        stock,
        makers=Makers(edge, spacing, min(max(round(thickness), lot), 10**7)),
        takers=Takers(max(_a_day(orders), 1), _within(informed, 0.05, 0.7), scale, takers.sizes),
        off_exchange=replace(dark, orders=_a_day(customers)),
        venues={name: weight / sum(weights.values()) for name, weight in weights.items()},
    )


def _rounded(stock: StockModel) -> StockModel:
    makers, takers = stock.makers, stock.takers
    by_weight = sorted(stock.venues.items(), key=lambda each: -each[1])
    return replace(
        stock,
        makers=Makers(
            round(makers.edge, 6), max(round(makers.spacing, 6), 1 / DOLLAR), makers.size
        ),
        takers=replace(takers, informed=round(takers.informed, 2), scale=round(takers.scale, 2)),
        venues={name: max(round(weight, 4), 0.0001) for name, weight in by_weight},
    )


def _misses(aim: Figures, seen: list[Figures]) -> dict[str, float]:
    titles = {
        "spread": "spread",
        "depth": "depth",
        "lit_trades": "number of trades on exchanges",
        "lit_volume": "volume on exchanges",
        "dark_trades": "number of off-exchange trades",
    }
    ratios = {
        title: statistics.fmean(getattr(each, key) for each in seen) / getattr(aim, key)
        for key, title in titles.items()
        if getattr(aim, key)
    }
    for name, share in aim.shares.items():
        if share >= _LARGE_SHARE:
            got = statistics.fmean(each.shares.get(name, 0) for each in seen)
            ratios[f"share of {name}"] = got / share
    return {title: ratio for title, ratio in ratios.items() if abs(ratio - 1) > TOLERANCE}
