"""Finds the order that a user has named, and the delays of its children."""

from __future__ import annotations

import difflib
from collections.abc import Collection

import pyarrow as pa
import pyarrow.compute as pc

from nmsim.inputs.errors import InputError
from nmsim.report.outside import may_name_a_parent, named_parents
from nmsim.report.rows import rows_naming
from nmsim.tables.reading import Run

_MOST_SUGGESTED = 3


def find_order(run: Run, wanted: str, symbol: str | None) -> tuple[str, str]:
    # In order of preference: a user's own id, a team's, a child's.
    ranks: list[set[tuple[str, str]]] = [set(), set(), set()]
    similar: list[str] = []
    naming: set[str] = set()
    over_fix = pa.array(run.summary.get("client_ids", {}).get(wanted, []), pa.string())
    for piece in run.scan("orders", ["symbol", "order", "parent", "instructions"]):
        rows = piece if symbol is None else piece.filter(pc.equal(piece["symbol"], symbol))
        ids = rows["order"]
        named = pc.or_(pc.equal(ids, wanted), pc.ends_with(ids, f":{wanted}"))
        named = pc.or_(named, pc.is_in(ids, over_fix))
        for row in rows.filter(named).to_pylist():
            rank = 2 if row["parent"] else 0 if row["order"] == wanted else 1
            ranks[rank].add((row["symbol"], row["parent"] or row["order"]))
        naming.update(pc.unique(rows["symbol"].filter(may_name_a_parent(rows))).to_pylist())
        if len(similar) < 10_000:
            similar += pc.unique(ids).drop_null()[:10_000].to_pylist()
    for name in filter(naming.__contains__, run.symbols):
        parents = named_parents(run, name)
        for each in ranks:
            children = {(where, id) for where, id in each if where == name and id in parents}
            each -= children
            each |= {(name, parents[id]) for _, id in children}
        for id in dict.fromkeys(parents.values()):
            if id == wanted or id.endswith(f":{wanted}"):
                ranks[id != wanted].add((name, id))
            if len(similar) < 20_000:
                similar.append(id)
    found = sorted(next(filter(None, ranks), ()))
    if not found:
        close = difflib.get_close_matches(wanted, set(similar), _MOST_SUGGESTED)
        hint = (
            f"did you mean {' or '.join(close)}?"
            if close
            else f"its ids are like {', '.join(similar[:_MOST_SUGGESTED])}"
            if similar
            else "it has no orders at all"
        )
        raise InputError(
            f"the run has no order {wanted!r}{f' in {symbol}' if symbol else ''}; {hint}"
        )
    symbols, ids = (sorted(set(each)) for each in zip(*found, strict=True))
    if len(ids) > 1:
        raise InputError(f"{wanted!r} could be {' or '.join(ids)}; give the whole id")
    if len(symbols) > 1:
        raise InputError(f"{wanted!r} is an order in {', '.join(symbols)}; choose with --symbol")
    return found[0]


def delays_of(run: Run, symbol: str, parents: Collection[str]) -> dict[str, int]:
    """By id, the nanoseconds for which their children were held before they left."""
    routes = rows_naming(run, "routes", symbol, parents, ("parent", "child"))
    return {route["child"]: route["delay"] for route in routes if route["delay"]}
