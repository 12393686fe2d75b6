"""`nmsim calibrate`: replay a recording, measure each symbol's day, and fit a model to it."""

from __future__ import annotations

import functools
import os
import tempfile
from typing import Any, NamedTuple

from msgspec.structs import replace

from nmsim.inputs.cluster import Cluster, Symbol
from nmsim.inputs.errors import InputError
from nmsim.inputs.model_file import MAX_SYMBOLS, Model, read_model
from nmsim.inputs.values import Date
from nmsim.jobs.engine_build import suggest_compiling
from nmsim.jobs.models.fit import Fit, fit
from nmsim.jobs.progress import progress_bar
from nmsim.jobs.replay.job import Replay, replay
from nmsim.report.day_facts import DayFacts, facts_of
from nmsim.results.describe import warning_line
from nmsim.runtime.tasks import Pool, Workers
from nmsim.tables.folder import RunFolder
from nmsim.tables.reading import Run
from nmsim.tables.units import MINUTE, SECOND
from nmsim_core.model.calendar import is_session

LEAST_TRADES = 50
LEAST_TIME = 10 * MINUTE
# With fewer trades than this, chance alone moves a day's figures by the fit's tolerance.
_FEW_TRADES = 500
# A symbol's short days take as long as replaying so many rows.
_ROWS_A_FIT = 1_000_000


class Calibration(NamedTuple):
    model: Model
    warnings: list[str]


def calibrate(asked: Replay, workers: Workers) -> Calibration:
    with tempfile.TemporaryDirectory(prefix="nmsim-") as scratch:
        summary = replay(asked, RunFolder(scratch), Workers(workers.most))
        names = [name for name, each in summary["symbols"].items() if each["kind"] == "stock"]
        if len(names) > MAX_SYMBOLS:
            raise InputError(f"a model has at most {MAX_SYMBOLS:,} symbols; choose with --symbols")
        date = summary["last_day"]
        if not is_session(Date.parse(date)):
            raise InputError(f"the market was closed on {date}; choose a trading day with --date")
        suggest_compiling(_ROWS_A_FIT * len(names))
        cluster = replace(asked.cluster.with_venues(summary["venues"]), symbols=())
        fits = _each(functools.partial(_fit_symbol, scratch, cluster, date), names, workers)
    warnings = list(dict.fromkeys(map(warning_line, summary["warnings"])))
    if summary["bad_rows"]:
        warnings.append(f"bad rows that were skipped: {summary['bad_rows']:,}")
    warnings += [f"{name}: {each}" for name, (_, notes) in fits.items() for each in notes]
    stocks = {name: found.stock for name, (found, _) in fits.items() if found is not None}
    if not stocks:
        raise InputError("\n  ".join(["no symbol can be fitted:", *warnings[-10:]]))
    files = [os.path.basename(each["path"]) for each in summary["inputs"]]
    source = ", ".join(files[:3]) + (f" and {len(files) - 3:,} more" if files[3:] else "")
    model = Model(date, stocks, f"fitted to {source}")
    return Calibration(read_model(model.as_data()), warnings)


def _each(task: Any, names: list[str], workers: Workers) -> dict[str, tuple[Fit | None, list[str]]]:
    found = {}
    with progress_bar("fitting", len(names), unit="") as advance:
        done = Pool(workers).run(task, names) if workers.on_ray() else enumerate(map(task, names))
        for place, result in done:
            found[names[place]] = result
            advance(1)
    return {name: found[name] for name in names}


def _fit_symbol(
    folder: str, cluster: Cluster, date: str, name: str
) -> tuple[Fit | None, list[str]]:
    run = Run(folder)
    facts, terms = facts_of(run, name), run.summary["symbols"][name]
    if problem := _why_not(facts):
        return None, [f"left out, because {problem}"]
    symbol = Symbol(
        name,
        terms["group"],
        listing=terms["listing"],
        round_lot=terms["round_lot"],
        half_penny=terms["half_penny"],
    )
    found = fit(facts, symbol, cluster, date)
    notes = [
        f"the model's {what} is {ratio:.0%} of the recording's"
        for what, ratio in found.misses.items()
    ]
    return found, notes + _doubts(facts)


def _why_not(facts: DayFacts) -> str:
    if sum(facts.seconds) * SECOND < LEAST_TIME:
        return (
            f"it has a bid and an offer for under {LEAST_TIME // MINUTE} minutes of regular hours"
        )
    if len(facts.lit_sizes) < LEAST_TRADES:
        return f"it has {len(facts.lit_sizes)} trades on exchanges, and a fit needs {LEAST_TRADES}"
    if facts.spread > facts.price / 8:
        return "its spread is over an eighth of its price"
    if facts.price < 1:
        return "it is under $1, where fees are a part of the price and nmsim's are not"
    if facts.price > 100_000:
        return "it is over $100,000"
    return ""


def _doubts(facts: DayFacts) -> list[str]:
    doubts, trades = [], len(facts.lit_sizes) + len(facts.dark_sizes)
    minutes = sum(facts.seconds) / 60 / facts.days
    if minutes * MINUTE < 0.9 * facts.session:
        doubts.append(
            f"the recording covers {minutes:.0f} minutes of the day; the rest gets their spread "
            "and depth, and the usual U shape of trades and volatility"
        )
    if trades < _FEW_TRADES:
        doubts.append(f"with only {trades} trades, the fit is rough")
    if len(facts.shares) == 1:
        doubts.append(
            f"every trade is on {next(iter(facts.shares))}, so the model is of that venue alone"
        )
    elif not facts.dark_sizes:
        doubts.append("the recording has no off-exchange trade, so the model has none")
    return doubts
