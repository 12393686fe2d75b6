"""A trial is one case on one side in one group. It has a symbol of its own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import msgspec

from nmsim.conformance.cases import CASES
from nmsim.conformance.steps import Case, Step
from nmsim.inputs.errors import InputError
from nmsim.inputs.schema import one_of
from nmsim.inputs.values import Duration, money
from nmsim.market.market import read_market
from nmsim.market.stepper import Stepper
from nmsim.results.types import Order, Report
from nmsim.routing.planner import RouterChoice, router_class
from nmsim.routing.router import Router
from nmsim.runtime import open_runtime
from nmsim.session.session import Session
from nmsim_core.model.tape import Notice
from nmsim_core.model.times import MINUTE, SECOND

# How long a router has for each parent. It may hold every wave back for a second.
PATIENCE = 2 * MINUTE
# Every step has a fixed time, so that a trial goes the same way alone as with others.
_BETWEEN_STEPS = 2 * SECOND


class Trial(NamedTuple):
    case: Case
    group: str
    side: str

    @property
    def name(self) -> str:
        return f"{self.case.name}/{self.group}/{self.side}"

    @property
    def symbol(self) -> str:
        return f"{self.group}{self.side}".upper()

    @property
    def mirrored(self) -> bool:
        return self.side != self.case.sides[0]

    def steps(self) -> list[Step]:
        centre = Decimal(self.case.centre)
        return [step.mirrored(centre) if self.mirrored else step for step in self.case.steps]

    def worst(self) -> Decimal | None:
        if self.case.worst is None:
            return None
        worst = Decimal(self.case.worst)
        return 2 * Decimal(self.case.centre) - worst if self.mirrored else worst

    def id(self, id: str) -> str:
        """Order ids are unique in a market, whatever the symbol."""
        return f"{id}-{self.group}-{self.side}"


def choose_trials(name: str | None = None) -> list[Trial]:
    """All of them; or those of a family, a case, a case in one group, or a trial's whole name."""
    trials = [
        Trial(case, group, side) for case in CASES for group in case.groups for side in case.sides
    ]
    if name is None:
        return trials
    starts = (f"{name.lower()}/", f"{name.lower()}.")
    chosen = [each for each in trials if f"{each.name.lower()}/".startswith(starts)]
    if chosen:
        return chosen
    known = [each.name for each in trials if each.case.name == name.partition("/")[0]]
    raise InputError(one_of(name, known or [case.name for case in CASES], "case"))


class Played(msgspec.Struct):
    """What came of a trial, before any Day parent was cancelled."""

    trial: Trial
    parents: list[Order] = []
    # Those of the parents and their children.
    reports: list[Report] = []
    errors: list[InputError] = []
    # By venue that answers, the protected price and size that the parents could still take.
    quotes: dict[str, tuple[Decimal, int]] = {}
    never_ended: list[Order] = []


class CaseMarket:
    """Plays trials of one case side by side, since an outage or a latency is every symbol's."""

    def __init__(self, trials: Sequence[Trial], router: type[Router] | Router) -> None:
        self._trials = trials
        self._errors: list[InputError] = []
        self._parents: dict[str, list[str]] = {each.symbol: [] for each in trials}
        self._down: set[str] = set()
        close = trials[0].case.prev_close
        settings = {"prev_close": close} if close else {}
        symbols = [{"name": each.symbol, "group": each.group, **settings} for each in trials]
        cluster, listed, self._time = read_market(symbols)
        choice = RouterChoice(router, self._errors.append)
        self._session = Session(
            cluster, open_runtime(cluster, "embedded", None, router=choice), listed, self._time
        )
        self.stepper = Stepper(self._session)
        if (kind := router_class(router)) is not Router:
            self.stepper.facts["router"] = kind.__name__

    def play(self) -> list[Played]:
        for steps in zip(*(each.steps() for each in self._trials), strict=True):
            # As the last parent finds them: its own fills may move them later.
            bands = [state.bands for state in self._session.states]
            self._send(steps)
            routed = any(map(is_for_a_parent, _flattened(steps[0])))
            self._wait(PATIENCE if routed else _BETWEEN_STEPS)
        reports = self.stepper.since(0).reports
        played = [self._outcome(*each, reports) for each in zip(self._trials, bands, strict=True)]
        for order in (order for each in played for order in each.parents):
            if order.status == "open":
                self.stepper.submit(self._session.parser.cancel(order.id))
        self._wait(_BETWEEN_STEPS)
        for each in played:
            self._add_ending(each)
        return played

    def _wait(self, duration: int) -> None:
        self._time += duration
        self._session.advance(self._time)

    def _send(self, steps: Sequence[Step]) -> None:
        """One step of the case, in each trial's own words."""
        verb, words = steps[0]
        if verb == "together":
            for each in zip(*(step.words for step in steps), strict=True):
                self._send(each)
        elif verb == "wait":
            self._wait(Duration.parse(words))
        elif verb in ("down", "up", "latency"):
            self.stepper.submit(self._session.parser.read(verb, words))
            if verb != "latency":
                self._down ^= {words}
        else:
            for trial, step in zip(self._trials, steps, strict=True):
                self.stepper.submit(
                    self._session.parser.read(verb, words_in(trial, step, trial.symbol))
                )
                if verb == "order" and is_for_a_parent(step):
                    self._parents[trial.symbol].append(trial.id(step.words["id"]))

    def _outcome(self, trial: Trial, bands: Notice | None, reports: Iterable[Report]) -> Played:
        ids = self._parents[trial.symbol]
        state = self._session.states[self._session.parser.symbol(trial.symbol)]
        bid = trial.side != "buy"
        quotes = {
            self.stepper.nodes[node]: (money(each.price(bid)), each.size(bid))
            for node, each in state.quotes.items()
            if each.size(bid) and (bands is None or bands.low <= each.price(bid) <= bands.high)
        }
        return Played(
            trial,
            parents=[self.stepper.orders[id] for id in ids],
            reports=[each for each in reports if (each.parent or each.order) in ids],
            quotes={venue: each for venue, each in quotes.items() if venue not in self._down},
        )

    def _add_ending(self, played: Played) -> None:
        now = [self.stepper.orders[each.id] for each in played.parents]
        immediate = {
            each.order
            for each in played.reports
            if each.instructions.get("tif") == "ioc" and each.event == "accepted"
        }
        played.never_ended = [
            before
            for before, after in zip(played.parents, now, strict=True)
            if (before if before.id in immediate else after).status == "open"
        ]
        # An error's first line names the parent that was being routed.
        played.errors = [
            error for error in self._errors if any(f" {each.id} " in str(error) for each in now)
        ]


def words_in(trial: Trial, step: Step, symbol: str) -> Any:
    if step.verb in ("halt", "resume"):
        return symbol
    if step.verb == "cancel":
        return trial.id(step.words)
    words = {key: value for key, value in step.words.items() if value is not None}
    if "id" in words:
        words["id"] = trial.id(words["id"])
    return words if step.verb == "replace" else words | {"symbol": symbol}


def _flattened(step: Step) -> Iterator[Step]:
    yield from step.words if step.verb == "together" else [step]


def is_for_a_parent(step: Step) -> bool:
    return step.verb == "replace" or (step.verb == "order" and step.words["venue"] == "ROUTER")
