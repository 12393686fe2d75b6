"""Several runs' measures side by side, each run labelled by what sets it apart."""

from __future__ import annotations

import json
import statistics
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from nmsim.inputs.errors import InputError
from nmsim.report.figures import NOTHING, figure, rounded, span
from nmsim.report.intervals import Difference, difference
from nmsim.report.measures import Measure, Tally, measures_for, tally_of
from nmsim.runtime.tasks import Workers, map_tasks
from nmsim.tables.folder import EXPERIMENT, RunFolder
from nmsim.tables.reading import Run
from nmsim.tables.units import SECOND

_PLACES = {"cents": 3, "bps": 2, "shares": 0, "dollars": 0, "%": 1}
_SET_UP = {
    **{"seed": "seed", "inputs": "input", "venues": "venue set-up", "latency": "latencies"},
    **{"model": "model", "strategy": "strategy", "router": "router"},
}
_HERE = Workers()
_RECORDED = (
    "Recorded flow does not adapt to the rules: its traders acted under the rules of their day. "
    "A difference shows what the rules do to the same orders, not what traders would have done."
)
_REGRIDDED = (
    "In {}, recorded quotes were rounded to the nickel and recorded prints were not. The trade "
    "measures set one against the other, so price improvement there comes from the rounding."
)
_SIMULATED = "Flow without --model is not calibrated to a real market, so its levels mean little."
_MODELLED = (
    "A model's traders adapt to the rules only in the ways that docs/models.md lists. "
    "A difference is what the model implies, and not evidence about real traders."
)
_INTERVALS = (
    "Each figure is a mean over seeds. Below it is its difference from the first column, with "
    "a 95% interval; * marks one that excludes zero. It covers chance, and not a wrong model."
)


class Column(NamedTuple):
    folder: str
    label: str
    symbols: list[str]
    tally: Tally


class Sample(NamedTuple):
    """Runs that differ only in their seeds."""

    label: str
    runs: dict[int, Column]

    def values(self, measure: Measure) -> dict[int, float]:
        found = {seed: run.tally.value(measure) for seed, run in self.runs.items()}
        return {seed: float(value) for seed, value in found.items() if value is not None}

    def mean(self, measure: Measure) -> float | None:
        return statistics.fmean(values.values()) if (values := self.values(measure)) else None

    def against(self, base: Sample, measure: Measure) -> Difference | None:
        own, others = self.values(measure), base.values(measure)
        return difference(own, others) if own and others and self is not base else None


class Line(NamedTuple):
    section: str
    title: str
    unit: str
    cells: list[str]


class Comparison(NamedTuple):
    columns: list[Column]
    horizon: int
    notes: list[str]
    # Empty unless some runs differ only in their seeds. Then these are shown, and not each run.
    samples: list[Sample]

    def measures(self) -> list[Measure]:
        return measures_for(column.tally for column in self.columns)

    def heads(self) -> list[tuple[str, str]]:
        """Each shown column's label, and what it is made of."""
        if not self.samples:
            return [(column.label, column.folder) for column in self.columns]
        counts = [len(sample.runs) for sample in self.samples]
        return [
            (sample.label, f"{count} seed{'s' * (count != 1)}")
            for sample, count in zip(self.samples, counts, strict=True)
        ]

    def lines(self) -> list[Line]:
        if self.samples:
            return [line for each in self.measures() for line in self._over_seeds(each)]
        measures = [
            Line(each.section, self.title(each), each.unit, self.cells(each))
            for each in self.measures()
        ]
        bases = [_basis(column) for column in self.columns]
        return measures + [
            Line("Measured over", title, "", [_amount(basis[key]) for basis in bases])
            for key, title in _BASES
        ]

    def title(self, measure: Measure) -> str:
        later = f" ({span(self.horizon)})" if measure.key == "realised_spread" else ""
        return measure.title + later

    def cells(self, measure: Measure) -> list[str]:
        return [figure(each.tally.value(measure), _PLACES[measure.unit]) for each in self.columns]

    def _over_seeds(self, measure: Measure) -> list[Line]:
        places, base = _PLACES[measure.unit], self.samples[0]
        means = [sample.mean(measure) for sample in self.samples]
        cells = [NOTHING if mean is None else f"{mean:,.{places}f}" for mean in means]
        lines = [Line(measure.section, self.title(measure), measure.unit, cells)]
        changes = [_change(sample.against(base, measure), places) for sample in self.samples]
        return lines + [Line(measure.section, "  difference", "", changes)] * any(changes)

    def as_json(self) -> dict[str, Any]:
        measures = self.measures()
        runs = [
            {
                "folder": column.folder,
                "label": column.label,
                "measures": {each.key: _number(column.tally.value(each)) for each in measures},
                "basis": {key: _number(value) for key, value in _basis(column).items()},
            }
            for column in self.columns
        ]
        return {
            "runs": runs,
            "samples": [_described(each, self.samples[0], measures) for each in self.samples],
            "units": {each.key: each.unit for each in measures},
            "horizon_seconds": self.horizon / SECOND,
            "notes": self.notes,
        }


def _change(found: Difference | None, places: int) -> str:
    if found is None:
        return ""
    margin = "" if found.margin is None else f" ±{found.margin:,.{places}f}"
    return f"{found.mean:+z,.{places}f}{margin}{'*' * found.excludes_zero()}"


def _described(sample: Sample, base: Sample, measures: list[Measure]) -> dict[str, Any]:
    found = {each.key: sample.against(base, each) for each in measures}
    return {
        "label": sample.label,
        "folders": [run.folder for run in sample.runs.values()],
        "means": {each.key: sample.mean(each) for each in measures},
        "differences": {
            key: {
                "mean": each.mean,
                "low": None if each.margin is None else each.mean - each.margin,
                "high": None if each.margin is None else each.mean + each.margin,
            }
            for key, each in found.items()
            if each is not None
        },
    }


_BASES = (
    ("symbols", "Symbols"),
    ("quoted_seconds", "Seconds of quotes"),
    ("effective_shares", "Shares with a spread"),
    ("realised_shares", "Shares with a horizon"),
    ("hidden_known_shares", "Shares known hidden or not"),
    ("orders", "Users' orders"),
)


def _basis(column: Column) -> dict[str, Fraction]:
    weights = column.tally.weights
    return {
        "symbols": Fraction(len(column.symbols)),
        "quoted_seconds": Fraction(weights["quoted_spread"], SECOND),
        "effective_shares": Fraction(weights["effective_spread"]),
        "realised_shares": Fraction(weights["realised_spread"]),
        "hidden_known_shares": Fraction(weights["hidden_share"]),
        "orders": Fraction(weights["reject_rate"]),
    }


def _amount(value: Fraction) -> str:
    return figure(value, 0 if value.denominator == 1 or value >= 10 else 4)


def _number(value: Fraction | None) -> int | float | None:
    if value is None:
        return None
    return int(value) if value.denominator == 1 else float(rounded(value, 6))


def compare(
    folders: Sequence[str], symbols: Sequence[str], horizon: int, workers: Workers = _HERE
) -> Comparison:
    runs = [Run(each) for folder in folders for each in _runs_in(folder)]
    chosen = [_measured(run, [run.symbol(name) for name in symbols]) for run in runs]
    tallies = map_tasks(partial(_tally, horizon), list(zip(runs, chosen, strict=True)), workers)
    columns = [
        Column(run.name, label, names, tally)
        for run, label, names, tally in zip(
            runs, _labels(runs, chosen), chosen, tallies, strict=True
        )
    ]
    samples, modelled = _samples(runs, columns), ["model" in run.summary for run in runs]
    notes = [_RECORDED, _SIMULATED] * (not all(modelled)) + [_MODELLED] * any(modelled)
    notes += [_INTERVALS] * bool(samples)
    if len({frozenset(names) for names in chosen}) > 1:
        notes.append("These runs have different symbols; --symbol chooses ones that they share.")
    if not symbols and any(
        len(each.symbols) < len(run.symbols) for each, run in zip(columns, runs, strict=True)
    ):
        notes.append("Options are left out beside stocks; --symbol measures one.")
    if regridded := [each.folder for each in columns if each.tally.regridded]:
        notes.append(_REGRIDDED.format(", ".join(regridded)))
    return Comparison(columns, horizon, notes, samples)


def _runs_in(folder: str) -> list[str]:
    """An experiment's folder stands for all of its runs."""
    found = RunFolder(folder)
    if not found.has(EXPERIMENT):
        return [folder]
    try:
        return [f"{found.name.rstrip('/')}/{name}" for name in found.read_json(EXPERIMENT)["runs"]]
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{found.name}/{EXPERIMENT} is damaged") from None


def _tally(horizon: int, work: tuple[Run, list[str]]) -> Tally:
    return tally_of(*work, horizon)


def _samples(runs: list[Run], columns: list[Column]) -> list[Sample]:
    """Only if every run has a seed, and some that are otherwise alike have different ones."""
    if not all(isinstance(run.summary.get("seed"), int) for run in runs):
        return []
    labels = _labels(runs, [column.symbols for column in columns], seeds=False)
    found: dict[str, Sample] = {}
    for run, column, label in zip(runs, columns, labels, strict=True):
        summary = run.summary
        groups = [summary["symbols"][name]["group"] for name in column.symbols]
        size = None if "model" in summary else summary.get("input_events")
        key = repr((label, column.symbols, groups, size))
        found.setdefault(key, Sample(label, {})).runs.setdefault(summary["seed"], column)
    several = len(found) > 1 and any(len(sample.runs) > 1 for sample in found.values())
    return list(found.values()) if several else []


def _measured(run: Run, asked: Sequence[str]) -> list[str]:
    """Shares and contracts do not add up, so options count only by name or with no stock."""
    if asked:
        return [name for name in run.symbols if name in asked]
    stocks = [name for name in run.symbols if run.summary["symbols"][name]["kind"] != "option"]
    return stocks or run.symbols


def _labels(runs: list[Run], chosen: list[list[str]], seeds: bool = True) -> list[str]:
    settings = [settings_of(run, names) for run, names in zip(runs, chosen, strict=True)]
    for run, each in zip(runs, settings, strict=True):
        # Runs of different kinds differ in all of these, which their kinds already say.
        peers = [other.summary for other in runs if other.summary["kind"] == run.summary["kind"]]
        each.pop("seed", None)
        for key, title in _SET_UP.items():
            versions = list(dict.fromkeys(json.dumps(peer.get(key)) for peer in peers))
            if len(versions) > 1 and (seeds or key != "seed"):
                mine = run.summary.get(key)
                named = {"seed": mine, "router": mine or "built-in"}
                each[key] = f"{title} {named.get(key, versions.index(json.dumps(mine)) + 1)}"
    keys = dict.fromkeys(key for each in settings for key in each)
    differing = [key for key in keys if len({each.get(key) for each in settings}) > 1]
    return [
        ", ".join(each[key] for key in differing or ["group", "edition"] if key in each)
        for each in settings
    ]


def settings_of(run: Run, symbols: Sequence[str]) -> dict[str, str]:
    """What a run was played under, in a few words each."""
    summary = run.summary
    listed = [summary["symbols"][name] for name in symbols]
    groups = Counter(str(each["group"]) for each in listed)
    halves = sum(bool(each["half_penny"]) for each in listed)
    some = f" in {halves} of {len(listed)}" if halves < len(listed) else ""
    settings = {
        "group": "+".join(sorted(groups, key=str.lower)).replace("none", "no group"),
        "edition": str(summary["edition"]),
        "half_penny": f"half-penny{some}" if halves else "no half-penny",
        "order_protection": "Rule 611" if summary["order_protection"] else "no Rule 611",
        "kind": str(summary["kind"]),
    }
    if "seed" in summary:
        settings["seed"] = f"seed {summary['seed']}"
    if summary.get("stress"):
        settings["stress"] = "stress"
    return settings
