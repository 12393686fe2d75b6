"""Which fields each message may have, and what they may hold."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from nmsim.fix.wire import Message, number, seconds


class Field(NamedTuple):
    name: str
    type: str
    values: Mapping[str, str] = {}  # value -> description; empty allows any


class Layout(NamedTuple):
    name: str
    required: Sequence[int]
    optional: Sequence[int] = ()
    groups: Mapping[int, Sequence[int]] = {}  # count tag -> members, the delimiter first


class Problem(NamedTuple):
    reason: int  # tag 373; FIX 4.2 has no code for those above 11
    tag: int | None
    text: str


_WORDING = {
    0: "Invalid tag number",
    1: "Required tag missing",
    2: "Tag not defined for this message type",
    4: "Tag specified without a value",
    5: "Value is incorrect (out of range) for this tag",
    6: "Incorrect data format for value",
    9: "CompID problem",
    10: "SendingTime accuracy problem",
    11: "Invalid MsgType",
    13: "Tag appears more than once",
    14: "Tag specified out of required order",
    16: "Incorrect NumInGroup count for repeating group",
}


def problem(reason: int, tag: int | None = None) -> Problem:
    return Problem(reason, tag, _WORDING[reason])


_STANDARD = {
    "STRING": "8 BeginString 10 CheckSum 35 MsgType 49 SenderCompID 50 SenderSubID "
    "56 TargetCompID 57 TargetSubID 58 Text 112 TestReqID 115 OnBehalfOfCompID "
    "116 OnBehalfOfSubID 128 DeliverToCompID 129 DeliverToSubID 142 SenderLocationID "
    "143 TargetLocationID 144 OnBehalfOfLocationID 145 DeliverToLocationID "
    "347 MessageEncoding 372 RefMsgType",
    "INT": "7 BeginSeqNo 9 BodyLength 16 EndSeqNo 34 MsgSeqNum 36 NewSeqNo 45 RefSeqNum "
    "98 EncryptMethod 108 HeartBtInt 369 LastMsgSeqNumProcessed 371 RefTagID "
    "373 SessionRejectReason 383 MaxMessageSize 384 NoMsgTypes",
    "BOOLEAN": "43 PossDupFlag 97 PossResend 123 GapFillFlag 141 ResetSeqNumFlag",
    "UTCTIMESTAMP": "52 SendingTime 122 OrigSendingTime 370 OnBehalfOfSendingTime",
    "LENGTH": "90 SecureDataLen 93 SignatureLength 95 RawDataLength 212 XmlDataLen "
    "354 EncodedTextLen",
    "DATA": "89 Signature 91 SecureData 96 RawData 213 XmlData 355 EncodedText",
    "CHAR": "385 MsgDirection",
}
_FIELDS = {
    int(tag): Field(name, kind)
    for kind, names in _STANDARD.items()
    for tag, name in re.findall(r"(\d+) (\w+)", names)
}
_ROUTING = (50, 57, 115, 116, 128, 129, 142, 143, 144, 145)
HEADER = Layout(
    "header", (8, 9, 35, 34, 49, 52, 56), (*_ROUTING, 43, 90, 91, 97, 122, 212, 213, 347, 369, 370)
)
TRAILER = Layout("trailer", (10,), (93, 89))
SESSION = {
    "0": Layout("Heartbeat", (), (112,)),
    "1": Layout("TestRequest", (112,)),
    "2": Layout("ResendRequest", (7, 16)),
    "3": Layout("Reject", (45,), (371, 372, 373, 58, 354, 355)),
    "4": Layout("SequenceReset", (36,), (123,)),
    "5": Layout("Logout", (), (58, 354, 355)),
    "A": Layout("Logon", (98, 108), (95, 96, 141, 383, 384), {384: (372, 385)}),
}
_PART = dict.fromkeys([*HEADER.required, *HEADER.optional], 0) | {93: 2, 89: 2, 10: 2}

_Check = Callable[[str], object]
_DECIMAL = re.compile(r"-?(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})").fullmatch
_FORMATS: dict[str, _Check] = {
    "CHAR": lambda value: len(value) == 1,
    "BOOLEAN": {"Y", "N"}.__contains__,
    "INT": re.compile(r"-?[0-9]{1,18}").fullmatch,
    "UTCTIMESTAMP": lambda value: seconds(value) is not None,
    "UTCTIMEONLY": lambda value: seconds("20000101-" + value) is not None,
    "MONTHYEAR": re.compile(r"[0-9]{4}(?:0[1-9]|1[0-2])").fullmatch,
    **dict.fromkeys(["QTY", "PRICE", "PRICEOFFSET", "FLOAT", "AMT"], _DECIMAL),
    **dict.fromkeys(
        ["LENGTH", "SEQNUM", "NUMINGROUP", "DAYOFMONTH"], re.compile(r"[0-9]{1,18}").fullmatch
    ),
    **dict.fromkeys(
        ["UTCDATE", "LOCALMKTDATE"], lambda value: seconds(value + "-00:00:00") is not None
    ),
}
_MAX_SHAPES = 1000


def _check(field: Field) -> _Check:
    """The whole test of a value."""
    allowed = frozenset(field.values)
    if not allowed:
        return _FORMATS.get(field.type, bool)
    if field.type == "MULTIPLEVALUESTRING":
        return lambda value: allowed.issuperset(value.split(" "))
    return allowed.__contains__


def _tags(layout: Layout) -> list[int]:
    return list(dict.fromkeys([*layout.required, *layout.optional]))


class Dictionary:
    """The given fields and messages, with FIX 4.2's header, trailer and session messages."""

    def __init__(self, fields: Mapping[int, Field], messages: Mapping[str, Layout]) -> None:
        self.fields = {**_FIELDS, **fields}
        self.messages = {**SESSION, **messages}
        for kind in SESSION.keys() & messages.keys():
            standard, extra = SESSION[kind], messages[kind]
            self.messages[kind] = Layout(
                standard.name,
                (*standard.required, *extra.required),
                (*standard.optional, *extra.optional),
                {**standard.groups, **extra.groups},
            )
        for layout in self.messages.values():
            members = [tag for group in layout.groups.values() for tag in group]
            if unknown := {*_tags(layout), *members} - self.fields.keys():
                raise ValueError(f"{layout.name} has tags with no field: {sorted(unknown)}")
        self._checks = {tag: _check(field) for tag, field in self.fields.items()}
        self._allowed = {kind: {*_PART, *_tags(each)} for kind, each in self.messages.items()}
        # A client repeats a few sequences of tags. Once one has passed, only values can be wrong.
        self._shapes: dict[tuple[object, ...], list[tuple[int, _Check]]] = {}

    def validate(self, message: Message, strict: bool = True) -> Problem | None:
        """The first thing wrong. Unless `strict`, tags that the type lacks are passed over."""
        fields = message.fields
        shape = (message.type, strict, len(message.pairs), *fields)
        checks = self._shapes.get(shape)
        if checks is not None:
            for tag, check in checks:
                if not check(fields[tag]):
                    break
            else:
                return None
        found = self._examine(message, strict)
        if found or len(fields) != len(message.pairs) or len(fields) > 100:
            return found
        if fields.keys().isdisjoint(self.messages[message.type].groups):
            if len(self._shapes) >= _MAX_SHAPES:
                self._shapes.clear()
            allowed = self._allowed[message.type] - {8, 9, 10}  # the framer has checked these
            self._shapes[shape] = [(tag, self._checks[tag]) for tag in fields if tag in allowed]
        return None

    def _examine(self, message: Message, strict: bool) -> Problem | None:
        layout = self.messages.get(message.type)
        if layout is None:
            return problem(11)
        allowed, pairs = self._allowed[message.type], message.pairs
        seen: set[int] = set()
        part = at = 0
        while at < len(pairs):
            tag, value = pairs[at]
            at += 1
            if tag not in allowed:
                if strict or tag <= 0:
                    return problem(2 if tag in self.fields else 0, tag)
                continue
            if _PART.get(tag, 1) < part:
                return problem(14, tag)
            part = _PART.get(tag, 1)
            if tag in seen:
                return problem(13, tag)
            seen.add(tag)
            if found := self._value(tag, value):
                return found
            if members := layout.groups.get(tag):
                entries: list[set[int]] = []
                while at < len(pairs) and (member := pairs[at][0]) in members:
                    if member == members[0]:
                        entries.append(set())
                    if not entries or member in entries[-1]:
                        return problem(16, tag)
                    entries[-1].add(member)
                    if found := self._value(*pairs[at]):
                        return found
                    at += 1
                if len(entries) != number(value):
                    return problem(16, tag)
        missing = [tag for tag in (*HEADER.required, *layout.required) if tag not in seen]
        return problem(1, missing[0]) if missing else None

    def _value(self, tag: int, value: str) -> Problem | None:
        if not value:
            return problem(4, tag)
        if self._checks[tag](value):
            return None
        return problem(5 if _FORMATS.get(self.fields[tag].type, bool)(value) else 6, tag)

    def as_xml(self) -> str:
        """A data dictionary that QuickFIX can load."""
        root = Element("fix", type="FIX", major="4", minor="2", servicepack="0")
        self._list(SubElement(root, "header"), HEADER, _tags(HEADER))
        messages = SubElement(root, "messages")
        for kind, layout in self.messages.items():
            category = "admin" if kind in SESSION else "app"
            entry = SubElement(messages, "message", name=layout.name, msgtype=kind, msgcat=category)
            self._list(entry, layout, [tag for tag in _tags(layout) if tag not in _PART])
        self._list(SubElement(root, "trailer"), TRAILER, (93, 89, 10))
        SubElement(root, "components")
        fields = SubElement(root, "fields")
        for tag, field in sorted(self.fields.items()):
            entry = SubElement(fields, "field", number=str(tag), name=field.name, type=field.type)
            used = set()
            for value, description in field.values.items():
                name = "_".join(re.findall("[A-Z0-9]+", description.upper()))
                name = name if name[:1].isalpha() else f"VALUE_{name}"
                while name in used:
                    name += "_"
                used.add(name)
                SubElement(entry, "value", enum=value, description=name)
        indent(root)
        return tostring(root, encoding="unicode") + "\n"

    def _list(self, parent: Element, layout: Layout, tags: Iterable[int]) -> None:
        for tag in tags:
            kind = "group" if tag in layout.groups else "field"
            required = "Y" if tag in layout.required else "N"
            entry = SubElement(parent, kind, name=self.fields[tag].name, required=required)
            for member in layout.groups.get(tag, ()):
                SubElement(entry, "field", name=self.fields[member].name, required="N")
