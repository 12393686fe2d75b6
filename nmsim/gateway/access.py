"""Who is calling: a team by its token, or, on an open server, by the name that it gives."""

from __future__ import annotations

import hashlib
import ipaddress
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import grpc

from nmsim.gateway.limits import MAX_TEAMS, Refused
from nmsim.inputs.errors import FieldError, InputError
from nmsim.inputs.schema import Fields, convert
from nmsim.inputs.values import Flag
from nmsim.inputs.yamlfile import YamlFile
from nmsim.v1.protocol import TEAM_HEADER

# The simulated traders' orders go by this team's name.
FLOW_TEAM = "sim"
_SHORTEST_TOKEN = 16
_SHORTEST_PASSWORD = 10
_TEAM_NAME = re.compile(r"[A-Za-z0-9_.-]{1,32}")


class Caller(NamedTuple):
    team: str
    control: bool
    operator: bool


class _FixLogon(Fields, frozen=True):
    sender: str
    password: str


class _Team(Fields, frozen=True):
    token: str
    control: Flag = Flag(0)
    operator: Flag = Flag(0)
    fix: tuple[_FixLogon, ...] = ()


class _Tokens(Fields, frozen=True):
    teams: dict[str, Any]


def check_team_name(name: str, key: str) -> None:
    if not _TEAM_NAME.fullmatch(name) or name == FLOW_TEAM:
        problem = f"a team's name is 1 to 32 letters, digits or ._- and is not {FLOW_TEAM!r}"
        raise FieldError(problem, key)


def _hashed(token: str) -> bytes:
    """Looked up by its hash, a token cannot be guessed from how long the look-up takes."""
    return hashlib.sha256(token.encode()).digest()


class Access:
    def __init__(self, tokens_file: str | None) -> None:
        self._callers: dict[bytes, Caller] = {}
        # By SenderCompID, the team and its password's hash.
        self._senders: dict[str, tuple[str, bytes]] = {}
        if tokens_file is None:
            return
        file = YamlFile(tokens_file)
        with file.at():
            teams = convert(file.data, _Tokens).teams
            if not 0 < len(teams) <= MAX_TEAMS:
                raise FieldError(f"there must be from 1 to {MAX_TEAMS}", "teams")
        for name, entry in teams.items():
            with file.at("teams"):
                check_team_name(name, name)
            with file.at("teams", name):
                team = convert(entry, _Team)
                if not re.fullmatch(f"[!-~]{{{_SHORTEST_TOKEN},}}", team.token):
                    raise FieldError(
                        f"use {_SHORTEST_TOKEN} or more ASCII characters, with no space", "token"
                    )
                if _hashed(team.token) in self._callers:
                    raise FieldError("another team has the same one", "token")
            for place, logon in enumerate(team.fix):
                with file.at("teams", name, "fix", place):
                    self._add_sender(name, logon)
            self._callers[_hashed(team.token)] = Caller(
                name, bool(team.control), bool(team.operator)
            )

    def _add_sender(self, team: str, logon: _FixLogon) -> None:
        check_team_name(logon.sender, "sender")
        if logon.sender in self._senders:
            raise FieldError("it is listed twice", "sender")
        if not re.fullmatch(f"[!-~]{{{_SHORTEST_PASSWORD},}}", logon.password):
            problem = f"use {_SHORTEST_PASSWORD} or more ASCII characters, with no space"
            raise FieldError(problem, "password")
        self._senders[logon.sender] = team, _hashed(logon.password)

    def fix_team(self, sender: str, password: str) -> str | None:
        """None if it may not log on."""
        if not self._callers:
            return sender if _TEAM_NAME.fullmatch(sender) and sender != FLOW_TEAM else None
        team, hashed = self._senders.get(sender, ("", b""))
        return team if _hashed(password) == hashed else None

    def teams(self) -> list[str]:
        return [caller.team for caller in self._callers.values()]

    def check_host(self, host: str) -> None:
        if not self._callers and not is_loopback(host):
            raise InputError(f"--host {host} is beyond loopback, and so needs --tokens")

    def caller(self, metadata: Mapping[str, str]) -> Caller:
        if not self._callers:
            name = metadata.get(TEAM_HEADER, "")
            if name:
                check_team_name(name, TEAM_HEADER)
            return Caller(name, True, True)
        scheme, _, token = metadata.get("authorization", "").partition(" ")
        caller = self._callers.get(_hashed(token)) if scheme.lower() == "bearer" else None
        if caller is None:
            message = "this server needs a team's token, as 'authorization: Bearer TOKEN'"
            raise Refused(grpc.StatusCode.UNAUTHENTICATED, message)
        return caller


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host == "localhost"
