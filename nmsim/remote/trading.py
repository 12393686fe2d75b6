"""The loop of `nmsim trade`."""

from __future__ import annotations

import contextlib
from collections.abc import Callable

from nmsim.client import ServerError
from nmsim.client.polling import PollingClient
from nmsim.inputs.errors import InputError
from nmsim.remote.link import Link
from nmsim.results.conversions import venues_of
from nmsim.results.types import Account, Venue
from nmsim.session.request import UNKNOWN, Request
from nmsim.strategy.connection import Hearer
from nmsim.strategy.runner import StrategyRunner
from nmsim.strategy.user_code import UserCode
from nmsim_core.model.messages import Cancel
from nmsim_core.model.network import CLIENT
from nmsim_core.model.times import DAY, NEVER, clock


class _ToServer:
    """One instance's connection."""

    def __init__(self, link: Link, prefix: str) -> None:
        self.parser = link.parser
        self.set_timer = link.inbox.set_timer
        self.watch_depth = link.watch_depth
        self._link = link
        self._prefix = prefix

    def now(self) -> int:
        return self._link.inbox.now

    def listen(self, symbol: int, hearer: Hearer) -> None:
        self._link.inbox.hearers[symbol].append(hearer)

    def venues(self, symbol: int) -> dict[str, Venue]:
        option = self.parser.securities[symbol].option
        return venues_of(self.parser.cluster, self._link.network, option, CLIENT)

    def is_used(self, id: str) -> bool:
        return self._prefix + id in self._link.used

    def submit(self, request: Request, time: int) -> None:
        self._link.send(self._prefix, request, time)

    def own(self, id: str, seen: int) -> None:
        """The server keeps no record of what a team had heard."""

    def record(self, symbol: str, time: int, name: str, value: float) -> None:
        """There is no run folder to put it in."""


class Trading:
    def __init__(self, client: PollingClient, code: UserCode, symbols: list[str]) -> None:
        self._link = link = Link(client, symbols, code.shared)
        self._runners: list[tuple[str, StrategyRunner]] = []
        securities = dict(enumerate(link.parser.securities))
        for own in [securities] if code.shared else [{n: each} for n, each in securities.items()]:
            prefix, strategy = link.prefixes[min(own)], code.new_strategy(own[min(own)].name)
            runner = StrategyRunner(strategy, _ToServer(link, prefix), own, code.think)
            for symbol in own:
                for report in link.earlier.pop(symbol, ()):
                    runner.adopt(symbol, report)
            runner.start_at(max(link.joined.time, min(link.joined.symbols[n].begins for n in own)))
            self._runners.append((prefix, runner))

    def run(self, to: int | None, interrupted: Callable[[], bool]) -> None:
        """Until `to`, the recording's end or an interrupt. It then cancels its open orders."""
        link, joined = self._link, self._link.joined
        end = joined.ends or NEVER
        if to is not None:
            day = joined.ends or joined.time
            end = to if to >= DAY else day - day % DAY + to
        if end <= joined.time:
            ended = "the recording has ended" if to is None else "it is past --to"
            raise InputError(f"the market's clock is at {clock(joined.time)[:8]}, and {ended}")
        # With nothing playing under it, a stepped clock is left to whoever else is stepping it.
        step = joined.has_source or to is not None
        try:
            while link.inbox.now < end and not interrupted():
                link.inbox.deliver(min(link.exchange(end, step), end))
            for _, runner in self._runners:
                runner.stop(link.inbox.now)
        except InputError:
            with contextlib.suppress(ServerError, InputError):
                self._cancel_all()
            raise
        self._cancel_all()

    def _cancel_all(self) -> None:
        link = self._link
        link.forget_unsent()
        for prefix, runner in self._runners:
            runner.mute()
            for id in runner.open_ids():
                link.send(prefix, (UNKNOWN, Cancel(id)), 0)
        while link.has_unsent():
            link.exchange(0, False)
        link.exchange(0, False, leave=True)
        link.inbox.deliver(link.inbox.horizon)

    def accounts(self) -> dict[str, Account]:
        return {name: each for _, run in self._runners for name, each in run.accounts().items()}
