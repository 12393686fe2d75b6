"""Writes one session's events, as they come or afterwards, into a run folder."""

from __future__ import annotations

import time
from typing import Any

from nmsim.inputs.values import date_of
from nmsim.session.accounts import Accounts
from nmsim.session.session import Session
from nmsim.tables.folder import RunFolder, describe_run
from nmsim.tables.writer import TableWriter, combine
from nmsim_core.model.events import Event
from nmsim_core.model.tape import TapeMessage
from nmsim_core.model.times import clock


class RunWriter:
    def __init__(
        self,
        session: Session,
        folder: RunFolder,
        began: float,
        own: dict[str, int] | None = None,
        day: int = 0,
    ) -> None:
        """If there is a strategy, `own` has its orders, and the accounts are of those alone.

        With `day`, a midnight, the run is of that day, and the session must stop within it.
        """
        folder.clear()
        self._session = session
        self._folder = folder
        self._began = began
        self._writer = TableWriter(folder, 0, session.cluster.names(), day=day)
        self._day = day
        self._writer.strategy_orders.update(own or {})
        self.record = self._writer.series.add
        self.accounts = Accounts(session.parser.securities, own)
        for symbol, state in enumerate(session.states if day else ()):
            standing: list[TapeMessage] = [
                *state.quotes.values(),
                *[state.nbbo] * bool(state.quotes),
            ]
            self.add(symbol, [*sorted(standing, key=lambda each: (each.time, each.seq))])

    def add(self, symbol: int, events: list[Event]) -> None:
        self._writer.add(self._session.parser.securities[symbol].name, events)
        self.accounts.watch(symbol, [each for each in events if each.time >= self._day])

    def finish(self, kind: str, **facts: object) -> dict[str, Any]:
        session, securities = self._session, self._session.parser.securities
        if self._day:
            securities = [state.security for state in session.states]
            days = dict.fromkeys(("first_day", "last_day"), str(date_of(self._day)))
            facts |= {**days, "window": {"from": clock(0), "to": None}}
            for security in securities:
                self._writer.end(security.name)
        summary = describe_run(
            kind,
            session.cluster,
            securities,
            session.latency_changes,
            digest=combine(self._writer.close()),
            seconds=round(time.perf_counter() - self._began, 3),
            rows=self._writer.rows,
            **({"input_events": session.inputs, "accounts": self.accounts.described()} | facts),
        )
        self._folder.finish(summary)
        return summary
