"""Objects that refer to each other, as a flat list of records. `layout.yaml` names their kinds.

A record is its kind and then its values. A value is a plain one, or `[n]` for the nth record.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import msgspec
from msgspec.yaml import decode as read_yaml

from nmsim.runtime.wire import instructions_of
from nmsim_core.model.instructions import Instructions
from nmsim_core.model.security import EDITIONS, Edition
from nmsim_venues.catalogue import RULEBOOKS
from nmsim_venues.rulebook import Rulebook

_CONTAINERS: dict[Any, str] = {list: "list", tuple: "tuple", set: "set", deque: "queue"}
_EMPTY: dict[str, Any] = {"list": list, "set": set, "queue": deque, "map": dict}
_PLAIN = frozenset((str, bool, float, bytes, type(None)))
_LARGEST = (1 << 63) - 1


@cache
def kinds() -> dict[str, dict[str, str]]:
    text = Path(__file__).with_name("layout.yaml").read_bytes()
    found: dict[str, dict[str, str]] = read_yaml(text, type=dict[str, dict[str, str]])
    return found


@cache
def layout() -> dict[str, list[str]]:
    return {name: kind["fields"].split() for name, kind in kinds().items()}


@cache
def classes() -> dict[str, Any]:
    places = {name: kind["held_by"].rpartition(".") for name, kind in kinds().items()}
    return {name: getattr(import_module(place[0]), place[2]) for name, place in places.items()}


@cache
def _names() -> dict[Any, str]:
    return {held_by: name for name, held_by in classes().items()}


def pack(root: Any, outside: Mapping[str, object]) -> tuple[bytes, int]:
    """And the number of records. Those in `outside` go only by their names."""
    named = {id(each): name for name, each in outside.items()}
    names, fields_of = _names(), layout()
    numbers, found, records = {id(root): [0]}, [root], []
    for each in found:
        kind = type(each)
        values: Any
        if id(each) in named:
            name, values = "outside", [named[id(each)]]
        elif kind in names:
            name, state = names[kind], each.__getstate__() or {}
            values = [state.get(field) for field in fields_of[name]]
        elif kind in _CONTAINERS:
            name, values = _CONTAINERS[kind], each
        else:
            name, values = _by_value(each)
        record = [name]
        for value in values:
            kind = type(value)
            if (kind is int and -_LARGEST <= value <= _LARGEST) or kind in _PLAIN:
                record.append(value)
                continue
            if id(value) not in numbers:
                numbers[id(value)] = [len(found)]
                found.append(value)
            record.append(numbers[id(value)])  # type: ignore[arg-type]
        records.append(record)
    return msgspec.msgpack.encode(records), len(records)


def _by_value(each: Any) -> tuple[str, list[Any]]:
    """A rulebook or an edition goes by its name, so that a later release's corrections hold."""
    if isinstance(each, dict):
        return "map", [part for item in each.items() for part in item]
    if isinstance(each, Instructions):
        return "instructions", [part for item in each.given.items() for part in item]
    if isinstance(each, Rulebook | Edition):
        return "rulebook" if isinstance(each, Rulebook) else "edition", [each.name]
    if isinstance(each, int | str):
        return "integer" if isinstance(each, int) else "text", [f"{each}"]
    raise TypeError(f"layout.yaml has no kind of record for {type(each).__qualname__}")


def unpack(data: bytes, fields_of: Mapping[str, list[str]], outside: Mapping[str, object]) -> Any:
    """`fields_of` is the layout that it was packed with."""
    records, held_by = msgspec.msgpack.decode(data), classes()
    made: list[Any] = [None] * len(records)

    def value_of(value: Any) -> Any:
        if type(value) is not list:
            return value
        if made[value[0]] is None:
            made[value[0]] = begun(*records[value[0]])
        return made[value[0]]

    def begun(name: str, *values: Any) -> Any:
        """Whatever can be part of a circle is empty at first."""
        if name in held_by:
            return held_by[name].__new__(held_by[name])
        if name in _EMPTY:
            return _EMPTY[name]()
        if name == "tuple":
            return tuple(map(value_of, values))
        if name == "instructions":
            return instructions_of(**dict(zip(values[::2], values[1::2], strict=True)))
        tables: dict[str, Any] = {"outside": outside, "rulebook": RULEBOOKS, "edition": EDITIONS}
        if name in tables:
            return tables[name][values[0]]
        return int(values[0]) if name == "integer" else values[0]

    for number, (name, *values) in enumerate(records):
        each = value_of([number])
        if name in held_by:
            state = dict(zip(fields_of[name], map(value_of, values), strict=True))
            if hasattr(each, "__setstate__"):  # it is compiled
                each.__setstate__(state)
            else:
                vars(each).update(state)
        elif name == "map":
            each.update(zip(map(value_of, values[::2]), map(value_of, values[1::2]), strict=True))
        elif name in _EMPTY:
            (each.update if name == "set" else each.extend)(map(value_of, values))
    return made[0]
