"""Bytes to messages and back."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from functools import lru_cache
from time import gmtime, strftime
from zlib import adler32

Fields = Iterable[tuple[int, object]]

MAX_MESSAGE = 16384
MAX_GARBLED = 100  # messages in a row
MAX_GARBAGE = 65536  # bytes in a row

_DATA_AFTER = {90: 91, 93: 89, 95: 96, 212: 213, 354: 355}
_CONTROLS = dict.fromkeys([*range(32), *range(127, 160)], " ")
_OPENING = re.compile(rb"8=FIX[^\x01]{0,8}\x019=([0-9]{1,18})\x01")
_LONGEST_OPENING = 35
_TAG = re.compile(r"-?[0-9]{1,9}")
# Looking a tag up is quicker than int(). A length tag is left out, to force the careful parse.
_TAGS = {str(tag): tag for tag in range(1000) if tag not in _DATA_AFTER}
_CHECKSUMS = [b"10=%03d\x01" % total for total in range(256)]
_TIME = re.compile(r"[0-9]{8}-(?:[01][0-9]|2[0-3]):[0-5][0-9]:(?:[0-5][0-9]|60)(?:\.[0-9]{1,9})?")
_EPOCH = date(1970, 1, 1)


class Message:
    """`pairs` has every field in order, and `fields` the first value of each tag."""

    __slots__ = ("fields", "pairs", "type")

    def __init__(self, pairs: list[tuple[int, str]]) -> None:
        self.pairs = pairs
        self.fields = dict(pairs)
        if len(self.fields) != len(pairs):
            self.fields.update(reversed(pairs))
        self.type = self.fields.get(35, "")

    def __repr__(self) -> str:
        return "|".join(f"{tag}={value}" for tag, value in self.pairs)


def encode(fields: Fields) -> bytes:
    """Leaves out empty values, and blanks control characters so that text cannot add a field."""
    parts = [f"{tag}={value}" for tag, value in fields if value is not None and value != ""]
    if not "".join(parts).isprintable():
        parts = [part.translate(_CONTROLS) for part in parts]
    parts.append("")
    return "\x01".join(parts).encode("latin-1", "replace")


def _trailer(data: bytes) -> bytes:
    # Adler-32's low half is the sum of the bytes, until it wraps at 65521.
    return _CHECKSUMS[(adler32(data, 0) if len(data) <= 256 else sum(data)) & 255]


def frame(content: bytes) -> bytes:
    """Puts tags 8 and 9 before encoded fields, and 10 after them."""
    data = b"8=FIX.4.2\x019=%d\x01%b" % (len(content), content)
    return data + _trailer(data)


def number(text: str | None) -> int | None:
    """A whole number that is not negative and fits 64 bits, or None."""
    return int(text) if text and len(text) <= 18 and text.isascii() and text.isdigit() else None


@lru_cache(maxsize=4)
def _second(second: int) -> str:
    return strftime("%Y%m%d-%H:%M:%S.", gmtime(second))


_MILLISECONDS = [f"{count:03d}" for count in range(1000)]


def timestamp(now: float) -> str:
    # The small addition keeps a time such as x.123 from printing as x.122.
    count = int(now * 1000 + 0.001)
    return _second(count // 1000) + _MILLISECONDS[count % 1000]


@lru_cache(maxsize=64)
def _whole_seconds(text: str) -> int | None:
    try:
        days = (date(int(text[:4]), int(text[4:6]), int(text[6:8])) - _EPOCH).days
    except ValueError:
        return None
    return days * 86400 + int(text[9:11]) * 3600 + int(text[12:14]) * 60 + int(text[15:17])


@lru_cache(maxsize=16)
def seconds(text: str) -> float | None:
    """The UTC seconds of a timestamp, or None if it is not one."""
    whole = _whole_seconds(text[:17]) if _TIME.fullmatch(text) else None
    return None if whole is None else whole + float(text[17:] or 0)


def _split(text: str) -> list[tuple[int, str]] | None:
    pairs = []
    for part in text[:-1].split("\x01"):
        name, equals, value = part.partition("=")
        tag = _TAGS.get(name)
        if tag is None:
            if not _TAG.fullmatch(name):
                return None
            tag = int(name)
            if tag in _DATA_AFTER:
                return _split_with_data(text)
        if not equals:
            return None
        pairs.append((tag, value))
    return pairs


def _split_with_data(text: str) -> list[tuple[int, str]] | None:
    pairs = []
    at, data_tag, length = 0, None, None
    while at < len(text):
        equals = text.find("=", at)
        if equals < 0 or not _TAG.fullmatch(text, at, equals):
            return None
        tag = int(text[at:equals])
        if tag == data_tag and length is not None:
            end = equals + 1 + length
            if end > len(text) - 8 or text[end] != "\x01":
                return None
        else:
            end = text.index("\x01", equals)
        value = text[equals + 1 : end]
        pairs.append((tag, value))
        at, data_tag, length = end + 1, _DATA_AFTER.get(tag), number(value)
    return pairs


class Framer:
    """Cuts a stream into messages. Once a limit is passed, `failure` says which, and it stops."""

    def __init__(self) -> None:
        self.failure = ""
        self._buffer = b""
        self._at = 0
        self._garbled = 0
        self._garbage = 0

    @property
    def waiting(self) -> bool:
        """Whether a message has begun and not ended."""
        return self._at < len(self._buffer)

    def feed(self, data: bytes) -> Iterator[Message | None]:
        """The messages that `data` completes, with None for each garbled one."""
        self._buffer = b"" if self.failure else self._buffer[self._at :] + data
        self._at = 0
        return self._messages()

    def _messages(self) -> Iterator[Message | None]:
        buffer = self._buffer
        while self._at < len(buffer) and not self.failure:
            start = self._at
            opening = _OPENING.match(buffer, start)
            if opening is None:
                found = buffer.find(b"8=FIX", start)
                if found < 0:
                    kept = max(n for n in range(5) if buffer.endswith(b"8=FIX"[:n], start))
                    self._skip(len(buffer) - kept, 0)
                    return
                if found > start:
                    self._skip(found, 0)
                    continue
                head = buffer[start : start + _LONGEST_OPENING]
                if len(head) < _LONGEST_OPENING and head.count(1) < 2:
                    return
                self._skip(start + 5, 1)
                yield None
                continue
            stated = opening.end() + int(opening[1])
            # A message with a wrong length runs to the first trailer after its stated end.
            limit = start + MAX_MESSAGE
            trailer = buffer.find(b"\x0110=", stated - 1, limit)
            end = buffer.find(1, trailer + 4, limit) + 1 if trailer >= 0 else 0
            if not end:
                if stated + 7 > limit or len(buffer) >= limit:
                    self.failure = f"Message longer than {MAX_MESSAGE} bytes"
                return
            sound = buffer[stated:end] == _trailer(buffer[start:stated]) and trailer + 1 == stated
            pairs = _split(buffer[start:end].decode("latin-1")) if sound else None
            if pairs and pairs[2][0] == 35:
                self._at = end
                self._garbled = self._garbage = 0
                yield Message(pairs)
            else:
                self._skip(end, 1)
                yield None

    def _skip(self, to: int, messages: int) -> None:
        self._garbage += to - self._at
        self._garbled += messages
        self._at = to
        if self._garbled >= MAX_GARBLED or self._garbage >= MAX_GARBAGE:
            self.failure = "Too much garbled input"
