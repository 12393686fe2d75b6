from nmsim.v1 import orders_pb2 as _orders_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ListTeamsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class SymbolExposure(_message.Message):
    __slots__ = ("symbol", "position", "buying", "selling")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    BUYING_FIELD_NUMBER: _ClassVar[int]
    SELLING_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    position: int
    buying: int
    selling: int
    def __init__(self, symbol: _Optional[str] = ..., position: _Optional[int] = ..., buying: _Optional[int] = ..., selling: _Optional[int] = ...) -> None: ...

class TeamSession(_message.Message):
    __slots__ = ("name", "open_orders", "cancel_on_disconnect")
    NAME_FIELD_NUMBER: _ClassVar[int]
    OPEN_ORDERS_FIELD_NUMBER: _ClassVar[int]
    CANCEL_ON_DISCONNECT_FIELD_NUMBER: _ClassVar[int]
    name: str
    open_orders: int
    cancel_on_disconnect: bool
    def __init__(self, name: _Optional[str] = ..., open_orders: _Optional[int] = ..., cancel_on_disconnect: bool = ...) -> None: ...

class TeamStatus(_message.Message):
    __slots__ = ("team", "killed", "open_orders", "reports", "streams", "sessions", "exposure", "symbols", "limits")
    class LimitsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    TEAM_FIELD_NUMBER: _ClassVar[int]
    KILLED_FIELD_NUMBER: _ClassVar[int]
    OPEN_ORDERS_FIELD_NUMBER: _ClassVar[int]
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    STREAMS_FIELD_NUMBER: _ClassVar[int]
    SESSIONS_FIELD_NUMBER: _ClassVar[int]
    EXPOSURE_FIELD_NUMBER: _ClassVar[int]
    SYMBOLS_FIELD_NUMBER: _ClassVar[int]
    LIMITS_FIELD_NUMBER: _ClassVar[int]
    team: str
    killed: bool
    open_orders: int
    reports: int
    streams: int
    sessions: _containers.RepeatedCompositeFieldContainer[TeamSession]
    exposure: str
    symbols: _containers.RepeatedCompositeFieldContainer[SymbolExposure]
    limits: _containers.ScalarMap[str, str]
    def __init__(self, team: _Optional[str] = ..., killed: bool = ..., open_orders: _Optional[int] = ..., reports: _Optional[int] = ..., streams: _Optional[int] = ..., sessions: _Optional[_Iterable[_Union[TeamSession, _Mapping]]] = ..., exposure: _Optional[str] = ..., symbols: _Optional[_Iterable[_Union[SymbolExposure, _Mapping]]] = ..., limits: _Optional[_Mapping[str, str]] = ...) -> None: ...

class ListTeamsResponse(_message.Message):
    __slots__ = ("teams",)
    TEAMS_FIELD_NUMBER: _ClassVar[int]
    teams: _containers.RepeatedCompositeFieldContainer[TeamStatus]
    def __init__(self, teams: _Optional[_Iterable[_Union[TeamStatus, _Mapping]]] = ...) -> None: ...

class SetKillSwitchRequest(_message.Message):
    __slots__ = ("team", "killed")
    TEAM_FIELD_NUMBER: _ClassVar[int]
    KILLED_FIELD_NUMBER: _ClassVar[int]
    team: str
    killed: bool
    def __init__(self, team: _Optional[str] = ..., killed: bool = ...) -> None: ...

class SetKillSwitchResponse(_message.Message):
    __slots__ = ("cancels", "still_open")
    CANCELS_FIELD_NUMBER: _ClassVar[int]
    STILL_OPEN_FIELD_NUMBER: _ClassVar[int]
    cancels: int
    still_open: int
    def __init__(self, cancels: _Optional[int] = ..., still_open: _Optional[int] = ...) -> None: ...

class StreamDropCopyRequest(_message.Message):
    __slots__ = ("after", "from_start")
    class AfterEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    AFTER_FIELD_NUMBER: _ClassVar[int]
    FROM_START_FIELD_NUMBER: _ClassVar[int]
    after: _containers.ScalarMap[str, int]
    from_start: bool
    def __init__(self, after: _Optional[_Mapping[str, int]] = ..., from_start: bool = ...) -> None: ...

class StreamDropCopyResponse(_message.Message):
    __slots__ = ("reports", "team")
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    TEAM_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[_orders_pb2.Report]
    team: str
    def __init__(self, reports: _Optional[_Iterable[_Union[_orders_pb2.Report, _Mapping]]] = ..., team: _Optional[str] = ...) -> None: ...

class TakeSnapshotRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class TakeSnapshotResponse(_message.Message):
    __slots__ = ("path", "first_segment_needed")
    PATH_FIELD_NUMBER: _ClassVar[int]
    FIRST_SEGMENT_NEEDED_FIELD_NUMBER: _ClassVar[int]
    path: str
    first_segment_needed: int
    def __init__(self, path: _Optional[str] = ..., first_segment_needed: _Optional[int] = ...) -> None: ...

class ReloadRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ReloadResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...
