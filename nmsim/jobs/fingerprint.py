"""Tells whether an interrupted run was of the same command, files and code, and so can resume."""

from __future__ import annotations

import hashlib
import uuid
from collections.abc import Iterable, Sequence
from decimal import Decimal

import msgspec

import nmsim_core
from nmsim.strategy.user_code import UserCode
from nmsim.tables.folder import RunFolder


def fingerprint_of(asked: object, paths: Iterable[str], codes: Sequence[UserCode]) -> str:
    if not all(map(_can_be_compared, codes)):
        return uuid.uuid4().hex
    modules = {module.__file__ or "" for code in _distinct(codes) for module in code.modules()}
    files = [RunFolder(path) for path in (*paths, *sorted(modules)) if path]
    infos = [file.filesystem.get_file_info(file.root) for file in files]
    facts = [nmsim_core.__version__, asked, [(info.size, info.mtime_ns) for info in infos]]
    return hashlib.sha256(msgspec.msgpack.encode([*facts, repr(codes)])).hexdigest()


def _distinct(codes: Sequence[UserCode]) -> Iterable[UserCode]:
    return {(code.strategy, code.router): code for code in codes}.values()


def _can_be_compared(code: UserCode) -> bool:
    """Not a class from a notebook, nor an object that may have changed unseen."""
    plain = (bool, int, float, str, Decimal, type(None))
    return (
        isinstance(code.router, type)
        and all(
            kind is None or kind.__module__ != "__main__" for kind in (code.strategy, code.router)
        )
        and all(isinstance(value, plain) for value in code.params.values())
    )
