"""The tokens and the risk limits, which can be read again while the server runs."""

from __future__ import annotations

import logging
from collections.abc import Callable, Mapping

from nmsim.gateway.access import Access, Caller
from nmsim.gateway.limits import Refused
from nmsim.gateway.risk_file import RiskFile

_log = logging.getLogger("nmsim")


class Permissions:
    def __init__(self, tokens: str | None, risk: str | None) -> None:
        self._paths = tokens, risk
        self.access, self.risk = self._read()
        # Called after each reload, to end whatever is no longer allowed.
        self.on_reload: set[Callable[[], None]] = set()

    def _read(self) -> tuple[Access, RiskFile]:
        access, risk = Access(self._paths[0]), RiskFile(self._paths[1])
        if unknown := access.teams() and set(risk.named()) - set(access.teams()):
            _log.warning(
                "%s names teams with no token: %s", self._paths[1], ", ".join(sorted(unknown))
            )
        return access, risk

    def reload(self) -> None:
        """If either file is wrong, this raises and nothing changes."""
        self.access, self.risk = self._read()
        _log.info("read the tokens and the risk limits again")
        for check in list(self.on_reload):
            check()

    def limits_of(self, team: str) -> dict[str, int]:
        return self.risk.of(team)

    def still_is(self, caller: Caller, metadata: Mapping[str, str]) -> bool:
        """Is its token still that team's, with no right fewer?"""
        try:
            now = self.access.caller(metadata)
        except Refused:
            return False
        has_rights = now.control >= caller.control and now.operator >= caller.operator
        return now.team == caller.team and has_rights
