"""The calls behind `nmsim admin`. Programs use AdminService itself."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, cast

from nmsim.client.blocking import Client
from nmsim.v1 import admin_pb2 as pb
from nmsim.v1 import admin_pb2_grpc, orders_pb2


class AdminClient(Client):
    @cached_property
    def _admin(self) -> Any:
        return cast(Any, admin_pb2_grpc).AdminServiceStub(self._channel)

    def _ask(self, method: Any, request: Any) -> Any:
        return self._call(method, request, lambda answer: answer)

    def teams(self) -> Any:
        return self._ask(self._admin.ListTeams, pb.ListTeamsRequest())

    def set_kill_switch(self, team: str, killed: bool) -> Any:
        return self._ask(
            self._admin.SetKillSwitch, pb.SetKillSwitchRequest(team=team, killed=killed)
        )

    def take_snapshot(self) -> Any:
        return self._ask(self._admin.TakeSnapshot, pb.TakeSnapshotRequest())

    def reload(self) -> None:
        self._ask(self._admin.Reload, pb.ReloadRequest())

    def drop_copy(self, from_start: bool) -> Iterator[tuple[str, orders_pb2.Report]]:
        """After a lost connection it goes on with no gap or repeat."""
        known = () if from_start else self.teams().teams
        after = {each.team: each.reports for each in known}
        request = pb.StreamDropCopyRequest(after=after, from_start=True)
        for answer in self._stream(self._admin.StreamDropCopy, lambda: request):
            for report in answer.reports:
                request.after[answer.team] = report.number
                yield answer.team, report
