"""URIs, and the secrets that they may hold.

A URI's user, password and options are taken off as it comes in, and stay in this module's memory.
The rest of nmsim has only a name such as `s3://hidden@bucket/key`, which is safe to print and to
save, and can be extended like any path. `open_uri` puts them back.
"""

from __future__ import annotations

import os
import re
from functools import lru_cache
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from nmsim.inputs.errors import InputError

_SCHEME = re.compile(r"[A-Za-z][\w+.-]+://?")
# Keys are often pasted with their slashes unescaped. Only a port looks like that, and S3 has none.
_LOGIN = re.compile(r"(?s)(/*[^/?:@]*:.*?@(?:[^/?]*@)?|[^/?]*@)?(.*)")
_PORT = re.compile(r"(\[.*?\]|[^/?:@]*):\d+(/|\?|$)")
_NO_PORTS = ("s3:", "gs:", "gcs:")
_TAG = re.compile(r"hidden(-\d+)?@")
_MEMBER = re.compile(r"(?s)((?:\[.*?\]|.)*?)(::.+)?")  # of an archive; not an IPv6 address
_IN_TEXT = re.compile(r"[A-Za-z][\w+.-]+://\S*[^\s'\",.:;)]")


class _Access(NamedTuple):
    login: str  # with its @
    options: str  # with their ?


# By the start of a name. One bucket can be reached in several ways, and each has its own tag.
_known: dict[str, _Access] = {}


def is_uri(path: str) -> bool:
    return _SCHEME.match(path) is not None


def concealed(path: str) -> str:
    """The name to use for a path that a user gave. One with nothing to hide is its own name."""
    if not is_uri(path):
        return path
    scheme, login, rest = _split(path)
    place, mark, options = rest.partition("?")
    if _TAG.fullmatch(login) or not (login or options):
        return path
    options, member = _MEMBER.fullmatch(options).groups("")  # type: ignore[union-attr]
    access, number = _Access(login, mark + options), 1
    while True:
        tag = "hidden@" if number == 1 else f"hidden-{number}@"
        if _known.setdefault(_start(scheme, tag, place), access) == access:
            return scheme + tag + place + member
        number += 1


def concealed_in(text: str) -> str:
    """For a message or a command line."""
    return _IN_TEXT.sub(lambda found: concealed(found[0]), text)


def open_uri(uri: str) -> tuple[Any, str]:
    """pyarrow's file system, and the path in it."""
    import pyarrow as pa
    from pyarrow.fs import FileSystem  # slow to import, and a local file has no need of it

    # Or pyarrow asks a cloud metadata address for a region and for credentials.
    os.environ.setdefault("AWS_EC2_METADATA_DISABLED", "true")
    name = concealed(uri)
    scheme, tag, place = _split(name)
    access = _known.get(_start(scheme, tag, place)) if tag else _Access("", "")
    if access is None:
        raise InputError(f"{name}: give the whole URI; `{tag}` stands for what nmsim left out")
    login = ":".join(quote(unquote(each), "") for each in access.login[:-1].split(":", 1))
    start = scheme + (login and f"{login}@")
    bucket, _, key = place.partition("/")
    whole = start + (bucket if scheme == "s3://" else place) + access.options
    try:
        if scheme != "s3://":
            return FileSystem.from_uri(whole)  # type: ignore[no-any-return]
        settings = tuple(each for each in os.environ.items() if each[0].startswith("AWS_"))
        return _bucket(whole, settings), f"{bucket}/{unquote(key)}".rstrip("/")
    except (OSError, ImportError, ValueError, pa.ArrowException) as error:
        raise InputError(f"{name}: {concealed_in(str(error).replace(whole, name))}") from None


@lru_cache(16)
def _bucket(uri: str, settings: object) -> Any:
    """Each new client looks for the region and the credentials again, and makes new connections."""
    from pyarrow.fs import FileSystem

    return FileSystem.from_uri(uri)[0]


def _split(uri: str) -> tuple[str, str, str]:
    """The scheme with its slashes, the login with its @, and the rest."""
    scheme = _SCHEME.match(uri)[0]  # type: ignore[index]
    rest = uri[len(scheme) :]
    if scheme.startswith("file:") or (_PORT.match(rest) and not scheme.startswith(_NO_PORTS)):
        login = found[0] if (found := _TAG.match(rest)) else ""
        return scheme, login, rest[len(login) :]
    login, rest = _LOGIN.fullmatch(rest).groups("")  # type: ignore[union-attr]
    return scheme, login, rest


def _start(scheme: str, tag: str, place: str) -> str:
    return scheme + tag + place.partition("/")[0]


class WithAccess:
    """Send this to a worker in place of a value. It arrives as the value, and the worker can then
    open the names that this process can."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrived, (dict(_known), self._value)


def _arrived(known: dict[str, _Access], value: object) -> object:
    _known.update(known)
    return value
