"""YAML files, read with every scalar left as text and every value's line kept.

YAML's own typing would make a float of 10.05, a number of 10:00 and a boolean of the ticker ON.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import yaml

from nmsim.inputs.errors import FieldError, InputError
from nmsim.inputs.text import decode_text
from nmsim.inputs.uris import concealed, is_uri

MAX_BYTES = 32 * 1024 * 1024
MAX_VALUES = 3_000_000
MAX_DEPTH = 32

_NULLS = ("", "~", "null", "Null", "NULL")
_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def check_local(path: str) -> None:
    if is_uri(path):
        raise InputError(f"{concealed(path)}: a YAML file must be on this machine")


class YamlFile:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = concealed(os.fspath(path))
        self._lines: dict[tuple[str | int, ...], int] = {}
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0
        try:
            self.data = self._document(yaml.parse(self._text(), _Loader))
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            problem = str(error.problem)
            if "cannot start any token" in problem:
                problem = "a tab, ` or @ starts a value; indent with spaces, and quote the others"
            raise InputError(f"{self.path}:{line}: not valid YAML: {problem}") from None
        except yaml.YAMLError:
            raise InputError(f"{self.path}: not a text file") from None

    def line(self, *path: str | int) -> int:
        """The line of a value, or of the nearest one around it."""
        while path and path not in self._lines:
            path = path[:-1]
        return self._lines.get(path, 1)

    @contextmanager
    def at(self, *path: str | int) -> Iterator[None]:
        """Give a field's error the file and line, its path being taken from here."""
        try:
            yield
        except FieldError as error:
            located = error.within(*path)
            raise InputError(f"{self.path}:{self.line(*located.path)}: {located}") from None

    def _text(self) -> str:
        check_local(self.path)
        try:
            with open(self.path, "rb") as file:
                data = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"{self.path}: {error.strerror}") from None
        if len(data) > MAX_BYTES:
            raise InputError(f"{self.path}: larger than the limit of {MAX_BYTES >> 20} MiB")
        # Text pasted from a web page or a word processor is indented with these.
        return decode_text(data, self.path).replace("\N{NO-BREAK SPACE}", " ").rstrip("\x1a")

    def _document(self, events: Iterator[Any]) -> Any:
        data = None
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                value = self._value(event, events, ())
                if data is not None and value is not None:
                    raise self._error(event, "a file holds one document")
                data = value if data is None else data
        if data is None:
            raise InputError(f"{self.path}: the file is empty")
        return data

    def _value(self, event: Any, events: Iterator[Any], path: tuple[str | int, ...]) -> Any:
        self._lines.setdefault(path, _line(event))
        before = self._values
        self._values += 1
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(event, f"*{event.anchor} names no earlier anchor")
            value, size = self._anchors[event.anchor]
            self._values += size
        elif isinstance(event, yaml.ScalarEvent):
            value = None if event.value in _NULLS and not event.style else event.value
        elif len(path) >= MAX_DEPTH:
            raise self._error(event, f"nested deeper than the limit of {MAX_DEPTH}")
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(events), yaml.SequenceEndEvent):
                value.append(self._value(item, events, (*path, len(value))))
        else:
            value = self._mapping(events, path)
        if self._values > MAX_VALUES:
            raise self._error(event, f"more than the limit of {MAX_VALUES:,} values")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self._anchors[event.anchor] = value, self._values - before
        return value

    def _mapping(self, events: Iterator[Any], path: tuple[str | int, ...]) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(key := next(events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise self._error(key, "a key must be plain text")
            if key.value in own:
                raise self._error(key, f"{key.value} is given twice")
            self._lines[(*path, key.value)] = _line(key)
            value = self._value(next(events), events, (*path, key.value))
            if key.value != "<<":
                own[key.value] = value
                continue
            for source in value if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    raise self._error(key, "<< merges mappings only")
                merged = source | merged
        return merged | own

    def _error(self, event: Any, problem: str) -> InputError:
        return InputError(f"{self.path}:{_line(event)}: {problem}")
