"""The market of an episode: a model's, or a recording's."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from nmsim.feeds.feed import ORDER_FLOW
from nmsim.inputs.cluster import Cluster
from nmsim.inputs.errors import FieldError
from nmsim.inputs.model_file import load_model
from nmsim.jobs.models.play import ModelDay
from nmsim.jobs.models.trial import Trial, on_a_model
from nmsim.jobs.replay import job, spool
from nmsim.jobs.replay.input_facts import input_ends
from nmsim.jobs.replay.selection import read_selection
from nmsim.jobs.replay.shard import coverage_of
from nmsim.jobs.replay.sources import ServedRecording
from nmsim.jobs.replay.warnings import Warnings
from nmsim.runtime.embedded import Embedded
from nmsim.session.session import Session
from nmsim.tables.folder import RunFolder
from nmsim_core.model.times import DAY, SECOND, clock


class Modelled:
    def __init__(
        self, model: str | os.PathLike[str], symbol: str | None, cluster: Cluster, group: str | None
    ) -> None:
        found = load_model(model).only([symbol] if symbol else [])
        if len(found.symbols) > 1:
            raise FieldError("the model has several symbols, so name one", "symbol")
        self._day = ModelDay(found, cluster, 0, group)
        self.cluster, self.midnight = found.cluster(cluster), found.midnight()
        self.venues = list(next(iter(found.symbols.values())).venues)

    def check(self, start: int, end: int) -> None:
        """A model covers all of regular hours."""

    def open(self, seed: int, start: int, buy: bool) -> Trial:
        return on_a_model(replace(self._day, seed=seed), start, buy)

    def warnings(self) -> list[dict[str, Any]]:
        return []

    def close(self) -> None:
        """There is nothing to free."""


class Recorded:
    def __init__(
        self,
        files: Sequence[str],
        symbol: str | None,
        cluster: Cluster,
        group: str | None,
        date: object,
    ) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="nmsim-replay-")
        self._folder = RunFolder(self._scratch.name)
        self._selection = read_selection([symbol] if symbol else [], None, date, None, None, False)
        asked = job.Replay(tuple(files), cluster, self._selection, group)
        intake, self.cluster, self._symbols = job.take_in(asked, self._folder, has_users=True)
        if len(self._symbols) > 1:
            raise FieldError("the recording has several symbols, so name one", "symbol")
        if any(each.format == ORDER_FLOW for each in intake.inputs):
            raise FieldError("order flow is no recording of a market", "files")
        self._inputs, self._stock = intake.inputs, intake.stocks[self._symbols[0].name]
        self.midnight = self._stock.first - self._stock.first % DAY
        if self._stock.last >= self.midnight + DAY:
            raise FieldError("the recording has several days, so name one", "date")
        nodes, names = coverage_of(self._inputs, self._stock, DAY).venues, self.cluster.names()
        self.venues = [names[node] for node in self.cluster.nodes(False, True) if node in nodes]
        self._watch: Warnings | None = None

    def check(self, start: int, end: int) -> None:
        first, last = self._stock.first % DAY, input_ends(self._inputs, self._stock, DAY)[0] % DAY
        if start < first or end > last:
            span = f"{clock(first)[:8]} to {clock(last)[:8]}"
            raise FieldError(f"the episode must lie within the recording, {span}", "start")

    def open(self, seed: int, start: int, buy: bool) -> Trial:
        """A recording is the same with every seed."""
        cluster, begins = self.cluster, self.midnight + start
        session = Session(cluster, Embedded(cluster), self._symbols, begins - SECOND, False, True)
        coverage = coverage_of(self._inputs, self._stock, DAY)
        watch = self._watch = Warnings(self._symbols[0].name, cluster, coverage)
        session.listeners.append(lambda _, events: watch.watch(events))
        session.attach(ServedRecording(spool.Reader(self._folder), [self._stock], self._selection))
        session.advance(begins)
        return Trial(session, buy)

    def warnings(self) -> list[dict[str, Any]]:
        return self._watch.finish() if self._watch is not None else []

    def close(self) -> None:
        self._scratch.cleanup()
