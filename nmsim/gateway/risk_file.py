"""The file of `serve --risk`: each team's pre-trade limits."""

from __future__ import annotations

import re
from typing import Any

from nmsim.gateway.access import check_team_name
from nmsim.inputs.cluster import check_format
from nmsim.inputs.errors import FieldError
from nmsim.inputs.schema import Fields, convert, field, one_of
from nmsim.inputs.values import Amount, Count, shown
from nmsim.inputs.yamlfile import YamlFile
from nmsim_core.model.prices import DOLLAR, dollars

FORMAT = 1
_MOST_DOLLARS = 10**12


class _FileFields(Fields, frozen=True):
    format: Count = Count(FORMAT)
    default: dict[str, Any] | None = None
    teams: dict[str, Any] | None = None


def _whole_dollars(value: object) -> int:
    found = re.fullmatch(r"\$?([0-9]{1,13}|[0-9]{1,3}(,[0-9]{3}){1,4})(\.0*)?", str(value).strip())
    if not found or (whole := int(found[1].replace(",", ""))) > _MOST_DOLLARS:
        raise ValueError(f"{shown(value)} is not whole dollars, up to {_MOST_DOLLARS:,}")
    return whole * DOLLAR


def _percentage(value: object) -> int:
    if not str(value).strip().endswith("%"):
        raise ValueError(f"{shown(value)} is not a percentage, such as 5%")
    return Amount.parse(str(value).strip().removesuffix("%").strip()) // 100


_PARSERS = {
    "order_qty": Count.parse,
    "order_value": _whole_dollars,
    "distance": _percentage,
    "position": Count.parse,
    "exposure": _whole_dollars,
}


def limit_text(key: str, value: int) -> str:
    """As the file would have it."""
    if key == "distance":
        return f"{dollars(value * 100).removesuffix('.00')}%"
    return str(value // DOLLAR if _PARSERS[key] is _whole_dollars else value)


class RiskFile:
    def __init__(self, path: str | None) -> None:
        self._default: dict[str, int] = {}
        self._teams: dict[str, dict[str, int]] = {}
        if path is None:
            return
        file = YamlFile(path)
        with file.at():
            check_format(file.data, FORMAT)
            fields = convert(file.data, _FileFields)
        with file.at("default"):
            self._default = _limits(fields.default)
        for name, entry in (fields.teams or {}).items():
            with file.at("teams"):
                check_team_name(name, name)
            with file.at("teams", name):
                self._teams[name] = _limits(entry)

    def named(self) -> list[str]:
        return list(self._teams)

    def of(self, team: str) -> dict[str, int]:
        limits = self._default | self._teams.get(team, {})
        return {key: value for key, value in sorted(limits.items()) if value}


def _limits(entry: object) -> dict[str, int]:
    """`none` lifts a default limit, and is 0 here."""
    found = {}
    for key, value in convert(entry or {}, dict[str, Any]).items():
        if key not in _PARSERS:
            raise FieldError(one_of(key, _PARSERS, "key"), key)
        lifted = str(value).lower() == "none" and value is not None
        found[key] = 0 if lifted else field(key, _PARSERS[key], value)
        if found[key] <= 0 and not lifted:
            raise FieldError("it must be above zero; `none` means no limit", key)
    return found
