"""AdminService."""

from __future__ import annotations

import asyncio
import contextlib
import logging
from collections import Counter
from typing import Any

import grpc

from nmsim.gateway.access import Caller
from nmsim.gateway.calls import Service
from nmsim.gateway.limits import Refused
from nmsim.gateway.live import LiveMarket
from nmsim.gateway.permissions import Permissions
from nmsim.gateway.risk_file import limit_text
from nmsim.gateway.storage import snapshots
from nmsim.gateway.storage.journal import Journal
from nmsim.gateway.team import Team
from nmsim.inputs.schema import one_of
from nmsim.v1 import admin_pb2 as pb
from nmsim_core.model.prices import dollars

_log = logging.getLogger("nmsim")


class AdminService(Service):
    def __init__(self, market: LiveMarket, permissions: Permissions, others: list[Service]) -> None:
        super().__init__(market, permissions)
        self._others = others

    def check(self, caller: Caller) -> None:
        if not caller.operator:
            message = f"team {caller.team} does not have the operator's right"
            raise Refused(grpc.StatusCode.PERMISSION_DENIED, message)
        super().check(caller)

    def _names(self) -> list[str]:
        return sorted({*self.served.teams, *self.permissions.access.teams()})

    async def ListTeams(self, request: pb.ListTeamsRequest, caller: Caller) -> pb.ListTeamsResponse:
        await self.market.catch_up()
        return pb.ListTeamsResponse(
            teams=[self._status(self.served.team(n)) for n in self._names()]
        )

    def _status(self, team: Team) -> pb.TeamStatus:
        held = {session for name, session in self.served.held if name == team.name}
        counts = Counter(order.session_name for order in team.orders.open.values())
        symbols = [
            pb.SymbolExposure(
                symbol=self.served.session.states[symbol].security.name,
                position=team.risk.position(symbol),
                buying=each.buy_qty,
                selling=each.sell_qty,
            )
            for symbol, each in sorted(team.orders.exposures.items())
        ]
        limits = self.permissions.limits_of(team.name)
        return pb.TeamStatus(
            team=team.name,
            killed=team.risk.killed,
            open_orders=len(team.orders.open),
            reports=team.published,
            streams=sum(service.streams_of(team.name) for service in self._others),
            sessions=[
                pb.TeamSession(
                    name=name, open_orders=counts[name], cancel_on_disconnect=name in held
                )
                for name in sorted({*held, *counts} - {""})
            ],
            exposure=dollars(team.risk.gross()),
            symbols=[each for each in symbols if each.position or each.buying or each.selling],
            limits={key: limit_text(key, value) for key, value in limits.items()},
        )

    async def SetKillSwitch(
        self, request: pb.SetKillSwitchRequest, caller: Caller
    ) -> pb.SetKillSwitchResponse:
        if request.team not in self._names():
            raise Refused(grpc.StatusCode.NOT_FOUND, one_of(request.team, self._names(), "team"))
        team = self.served.team(request.team)
        cancels = await self.market.do(lambda: self.served.kill(team, request.killed))
        done = "stopped" if request.killed else "released"
        _log.warning("operator %r has %s team %r", caller.team, done, team.name)
        return pb.SetKillSwitchResponse(cancels=cancels, still_open=len(team.orders.open))

    async def StreamDropCopy(
        self, request: pb.StreamDropCopyRequest, caller: Caller, context: Any
    ) -> None:
        """It holds only a number for each team, so a slow reader costs nothing."""
        teams, wake = self.served.teams, asyncio.Event()
        sent = {} if request.from_start else {name: each.published for name, each in teams.items()}
        for name, number in request.after.items():
            if number > (teams[name].published if name in teams else 0):
                message = f"team {name!r} has not reached report {number}"
                raise Refused(grpc.StatusCode.OUT_OF_RANGE, message)
            sent[name] = number
        self.market.after_turn.append(wake.set)
        try:
            await context.send_initial_metadata(self.headers)
            while True:
                wake.clear()
                for team in list(teams.values()):
                    self.market.check()
                    data, sent[team.name] = team.reports.after(sent.get(team.name, 0))
                    if data:
                        wake.set()
                        label = pb.StreamDropCopyResponse(team=team.name).SerializeToString()
                        await context.write(data + label)
                self.market.check()
                await wake.wait()
        finally:
            self.market.after_turn.remove(wake.set)

    async def TakeSnapshot(
        self, request: pb.TakeSnapshotRequest, caller: Caller
    ) -> pb.TakeSnapshotResponse:
        if (journal := self.market.journal) is None:
            raise Refused(grpc.StatusCode.FAILED_PRECONDITION, "this server has no --journal")
        outcome = await asyncio.shield(asyncio.wrap_future(self.market.take_snapshot()))
        if outcome.problem:
            raise Refused(grpc.StatusCode.FAILED_PRECONDITION, f"no snapshot: {outcome.problem}")
        return pb.TakeSnapshotResponse(path=outcome.path, first_segment_needed=_needed(journal))

    async def Reload(self, request: pb.ReloadRequest, caller: Caller) -> pb.ReloadResponse:
        self.permissions.reload()
        return pb.ReloadResponse()


def _needed(journal: Journal) -> int:
    """The segment of the snapshot before the latest."""
    for each in snapshots.listed(journal.folder)[1:]:
        if each.path.endswith(snapshots.WITHOUT_STORE):
            break
        with contextlib.suppress(snapshots.Damaged, OSError):
            return snapshots.read(each.path, journal.setup.id).position.segment
    return 1
