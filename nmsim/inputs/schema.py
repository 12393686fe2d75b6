"""Checks plain data against a msgspec type, and says what is wrong in a user's terms."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import msgspec

from nmsim.inputs.errors import FieldError
from nmsim.inputs.values import shown, word

T = TypeVar("T")

_KINDS = {
    "object": "a mapping",
    "array": "a list",
    "str": "text",
    "null": "nothing",
    "int": "a number",
    "float": "a number",
}


class Fields(msgspec.Struct, forbid_unknown_fields=True, frozen=True):
    """The base of everything that users write: a misspelt key is an error."""


def convert(data: object, kind: type[T]) -> T:
    while True:
        try:
            return msgspec.convert(data, kind, strict=False, dec_hook=_parse)
        except msgspec.ValidationError as error:
            problem = _explain(str(error), kind)
        # A keyword in another case, such as `g3`, is put right. Each turn takes one.
        keywords = {word(each): each for each in _keywords(kind, problem.path)}
        respelt = _respelt(data, problem.path, keywords) if keywords else data
        if respelt is data:
            raise problem
        data = respelt


def _keywords(kind: type[Any], path: Sequence[str | int]) -> Sequence[object]:
    return getattr(_type_at(kind, list(path)), "values", ())


def _respelt(data: Any, path: Sequence[str | int], keywords: dict[str, object]) -> object:
    """A copy with the value at the path as its keyword, or the data itself if that is no change."""
    if not path:
        meant = keywords.get(word(data), data) if isinstance(data, str) else data
        return data if meant == data else meant
    try:
        inner = data[path[0]]
    except (LookupError, TypeError):
        return data
    if (respelt := _respelt(inner, path[1:], keywords)) is inner:
        return data
    copy: Any = dict(data) if isinstance(data, Mapping) else list(data)
    copy[path[0]] = respelt
    return copy


def field(name: str, parse: Callable[[Any], T], value: object) -> T:
    """One value, read by one of the `values` parsers."""
    try:
        return parse(value)
    except ValueError as error:
        raise FieldError(str(error), name) from None


def one_of(given: object, words: Iterable[str], what: str) -> str:
    """The message for a word that is none of these."""
    import difflib

    words = list(words)
    by_case = {each.lower(): each for each in words}
    close = difflib.get_close_matches(str(given).lower(), by_case, n=1, cutoff=0.7)
    hint = f"did you mean {by_case[close[0]]}?" if close else f"use {', '.join(words[:30])}"
    return f"unknown {what} {shown(given)}; {hint}"


def _parse(kind: Any, value: object) -> object:
    if value is None:
        raise ValueError("a value is missing")
    return kind(kind.parse(value))


def _explain(message: str, kind: type[Any]) -> FieldError:
    problem, found, where = message.rpartition(" - at `")
    if not found:
        problem, where = message, ""
    path: list[str | int] = [
        name or int(index) for name, index in re.findall(r"\.(\w+)|\[(\d+)\]", where)
    ]
    expected = _type_at(kind, path)
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", problem, re.DOTALL):
        keys = [each.encode_name for each in getattr(expected, "fields", ())]
        return FieldError(one_of(unknown[1], keys, "key"), *path, unknown[1])
    if missing := re.fullmatch(r"Object missing required field `(.*)`", problem):
        return FieldError(f"{missing[1]} is required", *path)
    if invalid := re.fullmatch(r"Invalid enum value '?(.*?)'?", problem, re.DOTALL):
        return FieldError(
            one_of(invalid[1], map(str, getattr(expected, "values", ())), "value"), *path
        )
    problem = re.sub(r"`(\w+)[^`]*`", lambda kind: _KINDS.get(kind[1], kind[0]), problem)
    return FieldError(re.sub("^Expected", "expected", problem), *path)


def _type_at(kind: type[Any], path: list[str | int]) -> object:
    from msgspec import inspect

    def unwrap(info: Any) -> Any:
        return info.types[0] if isinstance(info, inspect.UnionType) else info

    info = unwrap(inspect.type_info(kind))
    for step in path:
        if isinstance(info, inspect.StructType):
            info = unwrap(next((f.type for f in info.fields if f.encode_name == step), None))
        else:
            info = unwrap(getattr(info, "item_type", None))
    return info
