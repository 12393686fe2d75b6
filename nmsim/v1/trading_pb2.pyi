from nmsim.v1 import orders_pb2 as _orders_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Command(_message.Message):
    __slots__ = ("order", "cancel", "replace", "cross", "mass_cancel")
    ORDER_FIELD_NUMBER: _ClassVar[int]
    CANCEL_FIELD_NUMBER: _ClassVar[int]
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    CROSS_FIELD_NUMBER: _ClassVar[int]
    MASS_CANCEL_FIELD_NUMBER: _ClassVar[int]
    order: _orders_pb2.Order
    cancel: _orders_pb2.Cancel
    replace: _orders_pb2.Replace
    cross: _orders_pb2.Cross
    mass_cancel: _orders_pb2.MassCancel
    def __init__(self, order: _Optional[_Union[_orders_pb2.Order, _Mapping]] = ..., cancel: _Optional[_Union[_orders_pb2.Cancel, _Mapping]] = ..., replace: _Optional[_Union[_orders_pb2.Replace, _Mapping]] = ..., cross: _Optional[_Union[_orders_pb2.Cross, _Mapping]] = ..., mass_cancel: _Optional[_Union[_orders_pb2.MassCancel, _Mapping]] = ...) -> None: ...

class Batch(_message.Message):
    __slots__ = ("commands", "request_id", "session")
    COMMANDS_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    SESSION_FIELD_NUMBER: _ClassVar[int]
    commands: _containers.RepeatedCompositeFieldContainer[Command]
    request_id: str
    session: str
    def __init__(self, commands: _Optional[_Iterable[_Union[Command, _Mapping]]] = ..., request_id: _Optional[str] = ..., session: _Optional[str] = ...) -> None: ...

class SubmitOrderRequest(_message.Message):
    __slots__ = ("order",)
    ORDER_FIELD_NUMBER: _ClassVar[int]
    order: _orders_pb2.Order
    def __init__(self, order: _Optional[_Union[_orders_pb2.Order, _Mapping]] = ...) -> None: ...

class SubmitOrderResponse(_message.Message):
    __slots__ = ("reports",)
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[_orders_pb2.Report]
    def __init__(self, reports: _Optional[_Iterable[_Union[_orders_pb2.Report, _Mapping]]] = ...) -> None: ...

class CancelOrderRequest(_message.Message):
    __slots__ = ("id",)
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class CancelOrderResponse(_message.Message):
    __slots__ = ("reports",)
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[_orders_pb2.Report]
    def __init__(self, reports: _Optional[_Iterable[_Union[_orders_pb2.Report, _Mapping]]] = ...) -> None: ...

class ReplaceOrderRequest(_message.Message):
    __slots__ = ("replace",)
    REPLACE_FIELD_NUMBER: _ClassVar[int]
    replace: _orders_pb2.Replace
    def __init__(self, replace: _Optional[_Union[_orders_pb2.Replace, _Mapping]] = ...) -> None: ...

class ReplaceOrderResponse(_message.Message):
    __slots__ = ("reports",)
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[_orders_pb2.Report]
    def __init__(self, reports: _Optional[_Iterable[_Union[_orders_pb2.Report, _Mapping]]] = ...) -> None: ...

class SendBatchRequest(_message.Message):
    __slots__ = ("batch",)
    BATCH_FIELD_NUMBER: _ClassVar[int]
    batch: Batch
    def __init__(self, batch: _Optional[_Union[Batch, _Mapping]] = ...) -> None: ...

class SendBatchResponse(_message.Message):
    __slots__ = ("reports",)
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[_orders_pb2.Report]
    def __init__(self, reports: _Optional[_Iterable[_Union[_orders_pb2.Report, _Mapping]]] = ...) -> None: ...

class Logon(_message.Message):
    __slots__ = ("after", "session", "cancel_on_disconnect", "market_id", "answers_only")
    AFTER_FIELD_NUMBER: _ClassVar[int]
    SESSION_FIELD_NUMBER: _ClassVar[int]
    CANCEL_ON_DISCONNECT_FIELD_NUMBER: _ClassVar[int]
    MARKET_ID_FIELD_NUMBER: _ClassVar[int]
    ANSWERS_ONLY_FIELD_NUMBER: _ClassVar[int]
    after: int
    session: str
    cancel_on_disconnect: bool
    market_id: str
    answers_only: bool
    def __init__(self, after: _Optional[int] = ..., session: _Optional[str] = ..., cancel_on_disconnect: bool = ..., market_id: _Optional[str] = ..., answers_only: bool = ...) -> None: ...

class TradeRequest(_message.Message):
    __slots__ = ("logon", "batch")
    LOGON_FIELD_NUMBER: _ClassVar[int]
    BATCH_FIELD_NUMBER: _ClassVar[int]
    logon: Logon
    batch: Batch
    def __init__(self, logon: _Optional[_Union[Logon, _Mapping]] = ..., batch: _Optional[_Union[Batch, _Mapping]] = ...) -> None: ...

class Acknowledgement(_message.Message):
    __slots__ = ("request_id", "code", "message")
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    request_id: str
    code: int
    message: str
    def __init__(self, request_id: _Optional[str] = ..., code: _Optional[int] = ..., message: _Optional[str] = ...) -> None: ...

class TradeResponse(_message.Message):
    __slots__ = ("reports", "acknowledgements")
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    ACKNOWLEDGEMENTS_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[_orders_pb2.Report]
    acknowledgements: _containers.RepeatedCompositeFieldContainer[Acknowledgement]
    def __init__(self, reports: _Optional[_Iterable[_Union[_orders_pb2.Report, _Mapping]]] = ..., acknowledgements: _Optional[_Iterable[_Union[Acknowledgement, _Mapping]]] = ...) -> None: ...

class StreamReportsRequest(_message.Message):
    __slots__ = ("after", "market_id")
    AFTER_FIELD_NUMBER: _ClassVar[int]
    MARKET_ID_FIELD_NUMBER: _ClassVar[int]
    after: int
    market_id: str
    def __init__(self, after: _Optional[int] = ..., market_id: _Optional[str] = ...) -> None: ...

class StreamReportsResponse(_message.Message):
    __slots__ = ("reports",)
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[_orders_pb2.Report]
    def __init__(self, reports: _Optional[_Iterable[_Union[_orders_pb2.Report, _Mapping]]] = ...) -> None: ...

class ListOrdersRequest(_message.Message):
    __slots__ = ("all", "page_token")
    ALL_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    all: bool
    page_token: int
    def __init__(self, all: bool = ..., page_token: _Optional[int] = ...) -> None: ...

class ListOrdersResponse(_message.Message):
    __slots__ = ("reports", "next_page_token", "as_of")
    REPORTS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    AS_OF_FIELD_NUMBER: _ClassVar[int]
    reports: _containers.RepeatedCompositeFieldContainer[_orders_pb2.Report]
    next_page_token: int
    as_of: int
    def __init__(self, reports: _Optional[_Iterable[_Union[_orders_pb2.Report, _Mapping]]] = ..., next_page_token: _Optional[int] = ..., as_of: _Optional[int] = ...) -> None: ...

class ListPositionsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Position(_message.Message):
    __slots__ = ("symbol", "position", "bought", "sold", "cash", "fees")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    POSITION_FIELD_NUMBER: _ClassVar[int]
    BOUGHT_FIELD_NUMBER: _ClassVar[int]
    SOLD_FIELD_NUMBER: _ClassVar[int]
    CASH_FIELD_NUMBER: _ClassVar[int]
    FEES_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    position: int
    bought: int
    sold: int
    cash: str
    fees: str
    def __init__(self, symbol: _Optional[str] = ..., position: _Optional[int] = ..., bought: _Optional[int] = ..., sold: _Optional[int] = ..., cash: _Optional[str] = ..., fees: _Optional[str] = ...) -> None: ...

class ListPositionsResponse(_message.Message):
    __slots__ = ("positions", "as_of")
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    AS_OF_FIELD_NUMBER: _ClassVar[int]
    positions: _containers.RepeatedCompositeFieldContainer[Position]
    as_of: int
    def __init__(self, positions: _Optional[_Iterable[_Union[Position, _Mapping]]] = ..., as_of: _Optional[int] = ...) -> None: ...
