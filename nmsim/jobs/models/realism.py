"""A simulated day beside a recorded one."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from nmsim.inputs.cluster import default_cluster
from nmsim.inputs.errors import FieldError, InputError
from nmsim.inputs.model_file import HALF_HOURS, read_model
from nmsim.inputs.venue_codes import OFF_EXCHANGE
from nmsim.jobs.models.fit import TOLERANCE
from nmsim.jobs.models.impact import LATER, PARTS_OF_A_DAY, WORKED_FOR, Impact, impacts
from nmsim.jobs.models.play import ModelDay
from nmsim.report.comparison import Line
from nmsim.report.day_facts import DayFacts, facts_of
from nmsim.report.figures import NOTHING, span
from nmsim.tables.reading import Run
from nmsim_core.model.times import DAY, OPENING, clock

# A venue with less of the volume on both days is not listed.
_LEAST_SHARE = 0.01
_BASIS = (
    "Figures are for regular hours. Volume and venues' shares include the auctions, and leave out "
    f"prints that were not at the market. ! marks a miss by over {TOLERANCE:.0%}."
)
_IMPACT = (
    "A recording cannot react, so it has no impact to show. In the model, each parent is bought "
    f"evenly over {span(WORKED_FOR)} from 11:00, and set against the same day without it, "
    "with the default fees and latencies."
)


class Row(NamedTuple):
    key: str
    section: str
    title: str
    unit: str
    places: int
    recorded: float | None
    simulated: float | None
    # Is a ratio of the two meaningful, and is it one that a fit aims at?
    judged: bool = True

    def ratio(self) -> float | None:
        known = self.judged and self.recorded and self.simulated is not None
        return (self.simulated or 0) / (self.recorded or 1) if known else None

    def line(self) -> Line:
        ratio = self.ratio()
        values = (self.recorded, self.simulated)
        cells = [NOTHING if each is None else f"{each:z,.{self.places}f}" for each in values]
        verdict = "" if ratio is None else f"{ratio:.2f}" + "!" * (abs(ratio - 1) > TOLERANCE)
        return Line(self.section, self.title, self.unit, [*cells, verdict])


class Realism(NamedTuple):
    # The recording's, and the simulation's: each a symbol and its folder.
    sides: list[tuple[str, str]]
    rows: list[Row]
    # For each half hour, the recording's figure and the simulation's.
    shapes: dict[str, list[list[float | None]]]
    # When each of those begins.
    times: list[str]
    impacts: list[Impact]
    notes: list[str]

    def heads(self) -> list[tuple[str, str]]:
        (real, _), (simulated, _) = self.sides
        return [("recorded", real), ("simulated", simulated), ("ratio", "ratio")]

    def lines(self) -> list[Line]:
        return [row.line() for row in self.rows]

    def as_json(self) -> dict[str, Any]:
        return {
            "figures": {
                row.key: {"recorded": row.recorded, "simulated": row.simulated, "unit": row.unit}
                for row in self.rows
            },
            "half_hours": {
                key: dict(zip(("recorded", "simulated"), each, strict=True))
                for key, each in self.shapes.items()
            },
            "impact": [each._asdict() for each in self.impacts],
            "notes": self.notes,
        }


def realism(simulated: Run, recorded: Run, symbol: str | None, with_impact: bool) -> Realism:
    if simulated.summary["kind"] == "replay":
        raise InputError(f"{simulated.name} is a replay; give the simulated run first")
    runs, names = (recorded, simulated), _pair(recorded, simulated, symbol)
    facts, notes = _facts(runs, names, 0, DAY), [_BASIS]
    since, until = max(each.first for each in facts), min(each.last for each in facts)
    if until - since < 0.97 * max(each.session for each in facts):
        facts = _facts(runs, names, since, until)
        notes.append(
            f"Both sides are measured only from {clock(since)[:5]} to {clock(until)[:5]}, "
            "which is all that they share."
        )
    real, ours = facts
    found: list[Impact] = []
    if with_impact and simulated.summary.get("model"):
        found = _impacts(simulated, names[1])
        notes.append(_IMPACT)
    shapes = {key: [_shape(each, how) for each in facts] for key, how in _SHAPES.items()}
    times = [clock(OPENING + at * real.session // HALF_HOURS)[:5] for at in range(HALF_HOURS)]
    rows = [*_levels(real, ours), *_venues(real, ours), *_ends(shapes, times), *_of_impact(found)]
    sides = [(name, run.name) for name, run in zip(names, runs, strict=True)]
    return Realism(sides, rows, shapes, times, found, notes)


def _facts(runs: Sequence[Run], names: list[str], since: int, until: int) -> list[DayFacts]:
    facts = [facts_of(run, name, since, until) for run, name in zip(runs, names, strict=True)]
    for run, name, each in zip(runs, names, facts, strict=True):
        if not each.shares:
            raise InputError(f"{run.name}: {name} lacks quotes or trades in the hours to compare")
    return facts


def _pair(recorded: Run, simulated: Run, symbol: str | None) -> list[str]:
    if symbol is None:
        shared = [name for name in simulated.symbols if name in recorded.symbols]
        if len(shared) == 1:
            return shared * 2
        if max(len(recorded.symbols), len(simulated.symbols)) > 1:
            raise InputError("the runs have several symbols; choose one with --symbol")
    sides = (recorded, simulated)
    if symbol is not None and max(len(run.symbols) for run in sides) == 1:
        (recorded if symbol.upper() in recorded.symbols else simulated).symbol(symbol)
    return [run.symbols[0] if len(run.symbols) == 1 else run.symbol(symbol or "") for run in sides]


def _impacts(run: Run, symbol: str) -> list[Impact]:
    try:
        model = read_model(run.summary["model"]).only([symbol])
    except FieldError as error:
        raise InputError(f"{run.name}/summary.json is damaged: model: {error}") from None
    day = ModelDay(
        model,
        default_cluster().with_venues(run.summary["venues"]),
        run.summary["seed"],
        run.layout.securities[symbol].group,
    )
    stock = model.symbols[symbol]
    sizes = [max(round(part * stock.volume / stock.round_lot), 1) for part in PARTS_OF_A_DAY]
    return impacts(day, [lots * stock.round_lot for lots in sizes])


def _trades(facts: DayFacts) -> float:
    return (len(facts.lit_sizes) + len(facts.dark_sizes)) / facts.days


def _levels(real: DayFacts, ours: DayFacts) -> list[Row]:
    def row(
        key: str, section: str, title: str, unit: str, places: int, of: Callable[[DayFacts], Any]
    ) -> Row:
        judged = key not in ("locked_or_crossed", "autocorrelation", "kurtosis", "move_after_trade")
        return Row(key, section, title, unit, places, of(real), of(ours), judged)

    return [
        row("spread", "Quotes", "Quoted spread", "cents", 2, lambda f: 100 * f.spread),
        row("depth", "Quotes", "Quoted depth", "shares", 0, lambda f: f.depth),
        row("locked_or_crossed", "Quotes", "Locked or crossed", "%", 3, lambda f: 100 * f.locked),
        row("trades", "Trades", "Trades", "a day", 0, _trades),
        row(
            "volume", "Trades", "Volume", "shares a day", 0, lambda f: f.by_venue().total() / f.days
        ),
        row(
            "move_after_trade",
            "Trades",
            "Move after a trade",
            "cents",
            2,
            lambda f: 100 * f.move_after,
        ),
        row(
            "volatility", "Returns", "5-minute volatility", "bps", 1, lambda f: 1e4 * f.volatility()
        ),
        row(
            "autocorrelation",
            "Returns",
            "10-second autocorrelation",
            "",
            2,
            DayFacts.autocorrelation,
        ),
        row("kurtosis", "Returns", "10-second kurtosis", "", 1, DayFacts.kurtosis),
    ]


def _venues(real: DayFacts, ours: DayFacts) -> list[Row]:
    sides, rows = [facts.by_venue() for facts in (real, ours)], []
    for name, _ in (sides[0] + sides[1]).most_common():
        shares = [each[name] / each.total() for each in sides]
        if max(shares) >= _LEAST_SHARE:
            dark = name in OFF_EXCHANGE
            key, title = (
                ("off_exchange_share", "Off-exchange") if dark else (f"share_of_{name}", name)
            )
            rows.append(Row(key, "Venues", title, "%", 1, 100 * shares[0], 100 * shares[1]))
    return rows


# Each gives a half hour's figure from its place, and the seconds quoted in it.
_Shape = Callable[[DayFacts, int, float], float]
_SHAPES: dict[str, _Shape] = {
    "trades a minute": lambda facts, place, seconds: 60 * facts.trades[place] / seconds,
    "spread in cents": lambda facts, place, seconds: 100 * facts.spread_seconds[place] / seconds,
    "1-minute volatility in bps": lambda facts, place, seconds: (
        1e4 * math.sqrt(60 * facts.variance[place] / seconds)
    ),
}


def _shape(facts: DayFacts, how: _Shape) -> list[float | None]:
    return [
        how(facts, place, seconds) if seconds >= 60 else None
        for place, seconds in enumerate(facts.seconds)
    ]


def _ends(shapes: dict[str, list[list[float | None]]], times: list[str]) -> list[Row]:
    return [
        Row(f"{name} at {time}", "The day's shape", f"{time}, {name}", "", 1, real[at], ours[at])
        for name, (real, ours) in shapes.items()
        for at, time in list(enumerate(times))[::6]
    ]


def _of_impact(found: list[Impact]) -> list[Row]:
    rows = []
    for part, each in zip(PARTS_OF_A_DAY, found, strict=False):
        section = f"A parent of {100 * part:g}% of a day"
        figures = [
            ("filled", "Filled", "%", 100 * each.filled),
            ("cost", "Cost", "bps", each.cost),
            ("at_end", "Price at its end", "bps", each.at_end),
            ("later", f"Price {span(LATER)} later", "bps", each.later),
        ]
        rows += [
            Row(f"parent_{100 * part:g}_{key}", section, title, unit, 1, None, value)
            for key, title, unit, value in figures
        ]
    return rows
