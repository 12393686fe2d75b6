"""An order's tags as nmsim's terms. What has no term is refused, and never left out."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from nmsim.fix.dialects.cboe import CBOE
from nmsim.fix.dialects.table import Dialect
from nmsim_core.model import rules

_PREVENTION = {
    "N": "cancel_newest",
    "O": "cancel_oldest",
    "B": "cancel_both",
    "S": "cancel_smallest",
    "D": "decrement",
}
_COUNTS = ("qty", "min_qty", "display_qty", "max_remove_pct")
_MOST_DIGITS = 9
# These may be priced like a limit order, with 40=2.
_PEGS_WITH_A_LIMIT = ("supplemental_peg", "rpi")
_SUFFIXES = {"-": ".PR", "+": ".WS", "=": ".U", "^": ".RT", "#": ".WI"}
_CQS_SUFFIXES = {"p": "PR", "r": "RT", "w": "WI"}


class Unfit(Exception):
    """`cause` is a rule id, or another key of a dialect's `reasons`."""

    def __init__(self, cause: str, text: str) -> None:
        super().__init__(text)
        self.cause = cause


def spellings_of(root: str, suffix: str) -> list[str]:
    """As it is, and as TAQ would spell a suffix of Nasdaq's, the CMS's or the CQS's."""
    if suffix:
        return [f"{root}.{_CQS_SUFFIXES.get(suffix[0], suffix[0]).strip('/')}{suffix[1:]}"]
    return [root, "".join(_SUFFIXES.get(each, each) for each in root)]


def words_of(dialect: Dialect, fields: Mapping[int, str], team: str) -> dict[str, Any]:
    """Without the id and the symbol; and with `route` only if a tag says."""
    words: dict[str, Any] = {}
    # In order of number, so that a later tag refines what 18 and 40 have set.
    for number in sorted(fields.keys() & dialect.terms.keys()):
        tag, value = dialect.terms[number], fields[number]
        if not tag.modelled:
            raise Unfit(rules.UNSUPPORTED, f"{tag.name} ({number}) is not modelled")
        if tag.term:
            words[tag.term] = _count(value, tag.name) if tag.term in _COUNTS else value
        elif tag.values:
            known = tag.values.get(value)
            if known is None or known.words is None:
                meaning = f", {known.meaning}," if known else ""
                raise Unfit(
                    rules.UNSUPPORTED, f"{tag.name} {number}={value[:9]}{meaning} is not modelled"
                )
            if "type" in words and "type" in known.words:
                raise Unfit(
                    rules.CONTRADICTION, f"{tag.name} {number}={value} is not for a {words['type']}"
                )
            words |= known.words
    if not words.get("display_qty"):
        words.pop("display_qty", None)
    if not words.get("min_qty"):
        words.pop("min_qty", None)
    _check_type(dialect, fields, words)
    (_add_cboes if dialect is CBOE else _add_nyses)(fields, words, team)
    return words


def _count(value: str, name: str) -> int:
    whole, _, fraction = value.partition(".")
    if fraction.strip("0") or not whole.isdecimal() or len(whole.lstrip("0")) > _MOST_DIGITS:
        raise Unfit(rules.ORDER_SIZE, f"{name} must be a whole number under a billion")
    return int(whole.lstrip("0") or 0)


def _check_type(dialect: Dialect, fields: Mapping[int, str], words: dict[str, Any]) -> None:
    kind, type = fields.get(40), words.get("type", "limit")
    pegged = type not in ("limit", "market")
    may_be_limit = type in _PEGS_WITH_A_LIMIT or (type == "midpoint_peg" and dialect is not CBOE)
    if (kind == "P") != pegged and not (kind == "2" and may_be_limit):
        raise Unfit(rules.CONTRADICTION, "OrdType 40=P goes with a peg in ExecInst (18)")
    if (kind in ("3", "4")) != ("stop" in words):
        raise Unfit(rules.CONTRADICTION, "OrdType 40=3 or 4 goes with StopPx (99)")


def _add_cboes(fields: Mapping[int, str], words: dict[str, Any], team: str) -> None:
    sign = 1 if words["side"] == "buy" else -1
    if offset := Decimal(fields.get(211, 0)):
        words["offset"] = f"{sign * offset:f}"
    if amount := Decimal(fields.get(9622, 0)):
        words["discretion"] = f"{Decimal(words.get('price', 0)) + sign * amount:f}"
    if 9618 in fields and fields.get(9303) != "Q":
        raise Unfit(rules.CONTRADICTION, "MaxRemovePct (9618) goes with RoutingInst 9303=Q")
    if code := fields.get(7928):
        if code[0] not in _PREVENTION or code[1:2] not in ("F", "M") or len(code) > 3:
            raise Unfit(rules.UNSUPPORTED, f"PreventMatch 7928={code[:9]} is not modelled")
        mpid = (fields.get(115) or fields.get(439) or team) if code[1] == "M" else team
        words["stp"], words["mpid"] = _PREVENTION[code[0]], f"{mpid}/{code[2:]}".rstrip("/")


def _add_nyses(fields: Mapping[int, str], words: dict[str, Any], team: str) -> None:
    if words["side"].startswith("sell_short") and 114 not in fields:
        raise Unfit(rules.CONTRADICTION, "a short sale needs LocateReqd 114=N")
    if "stp" in words:
        words["mpid"] = fields.get(115) or team
    if fields.get(50) == "DMM":
        words["participant"] = "DMM"
