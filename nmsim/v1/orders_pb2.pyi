from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Side(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SIDE_UNSPECIFIED: _ClassVar[Side]
    SIDE_BUY: _ClassVar[Side]
    SIDE_SELL: _ClassVar[Side]
    SIDE_SELL_SHORT: _ClassVar[Side]
    SIDE_SELL_SHORT_EXEMPT: _ClassVar[Side]

class OrderType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ORDER_TYPE_UNSPECIFIED: _ClassVar[OrderType]
    ORDER_TYPE_LIMIT: _ClassVar[OrderType]
    ORDER_TYPE_MARKET: _ClassVar[OrderType]
    ORDER_TYPE_PRIMARY_PEG: _ClassVar[OrderType]
    ORDER_TYPE_MARKET_PEG: _ClassVar[OrderType]
    ORDER_TYPE_MIDPOINT_PEG: _ClassVar[OrderType]
    ORDER_TYPE_MARKET_MAKER_PEG: _ClassVar[OrderType]
    ORDER_TYPE_SUPPLEMENTAL_PEG: _ClassVar[OrderType]
    ORDER_TYPE_RPI: _ClassVar[OrderType]

class TimeInForce(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    TIME_IN_FORCE_UNSPECIFIED: _ClassVar[TimeInForce]
    TIME_IN_FORCE_DAY: _ClassVar[TimeInForce]
    TIME_IN_FORCE_IOC: _ClassVar[TimeInForce]
    TIME_IN_FORCE_FOK: _ClassVar[TimeInForce]
    TIME_IN_FORCE_OPEN: _ClassVar[TimeInForce]
    TIME_IN_FORCE_CLOSE: _ClassVar[TimeInForce]

class Iso(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ISO_UNSPECIFIED: _ClassVar[Iso]
    ISO_NONE: _ClassVar[Iso]
    ISO_ISO: _ClassVar[Iso]
    ISO_TRADE_AT: _ClassVar[Iso]

class Route(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ROUTE_UNSPECIFIED: _ClassVar[Route]
    ROUTE_FALSE: _ClassVar[Route]
    ROUTE_TRUE: _ClassVar[Route]
    ROUTE_SUPER_AGGRESSIVE: _ClassVar[Route]

class Slide(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SLIDE_UNSPECIFIED: _ClassVar[Slide]
    SLIDE_SINGLE: _ClassVar[Slide]
    SLIDE_MULTIPLE: _ClassVar[Slide]
    SLIDE_ADJUST: _ClassVar[Slide]
    SLIDE_CANCEL: _ClassVar[Slide]

class Stp(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STP_UNSPECIFIED: _ClassVar[Stp]
    STP_CANCEL_NEWEST: _ClassVar[Stp]
    STP_CANCEL_OLDEST: _ClassVar[Stp]
    STP_CANCEL_BOTH: _ClassVar[Stp]
    STP_CANCEL_SMALLEST: _ClassVar[Stp]
    STP_DECREMENT: _ClassVar[Stp]

class FloorQuote(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FLOOR_QUOTE_UNSPECIFIED: _ClassVar[FloorQuote]
    FLOOR_QUOTE_E: _ClassVar[FloorQuote]
    FLOOR_QUOTE_D: _ClassVar[FloorQuote]
    FLOOR_QUOTE_G: _ClassVar[FloorQuote]

class Strategy(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STRATEGY_UNSPECIFIED: _ClassVar[Strategy]
    STRATEGY_SWEEP: _ClassVar[Strategy]
    STRATEGY_BLOCK: _ClassVar[Strategy]

class Status(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STATUS_UNSPECIFIED: _ClassVar[Status]
    STATUS_OPEN: _ClassVar[Status]
    STATUS_FILLED: _ClassVar[Status]
    STATUS_CANCELLED: _ClassVar[Status]
    STATUS_REJECTED: _ClassVar[Status]

class Event(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    EVENT_UNSPECIFIED: _ClassVar[Event]
    EVENT_ACCEPTED: _ClassVar[Event]
    EVENT_REJECTED: _ClassVar[Event]
    EVENT_POSTED: _ClassVar[Event]
    EVENT_REPRICED: _ClassVar[Event]
    EVENT_REPLACED: _ClassVar[Event]
    EVENT_REDUCED: _ClassVar[Event]
    EVENT_FILL: _ClassVar[Event]
    EVENT_ROUTED: _ClassVar[Event]
    EVENT_RETURNED: _ClassVar[Event]
    EVENT_CANCEL_PENDING: _ClassVar[Event]
    EVENT_CANCELLED: _ClassVar[Event]
    EVENT_DUPLICATE_REJECTED: _ClassVar[Event]
    EVENT_CANCEL_REJECTED: _ClassVar[Event]
    EVENT_REPLACE_REJECTED: _ClassVar[Event]
    EVENT_PENDING: _ClassVar[Event]
    EVENT_ELECTED: _ClassVar[Event]
SIDE_UNSPECIFIED: Side
SIDE_BUY: Side
SIDE_SELL: Side
SIDE_SELL_SHORT: Side
SIDE_SELL_SHORT_EXEMPT: Side
ORDER_TYPE_UNSPECIFIED: OrderType
ORDER_TYPE_LIMIT: OrderType
ORDER_TYPE_MARKET: OrderType
ORDER_TYPE_PRIMARY_PEG: OrderType
ORDER_TYPE_MARKET_PEG: OrderType
ORDER_TYPE_MIDPOINT_PEG: OrderType
ORDER_TYPE_MARKET_MAKER_PEG: OrderType
ORDER_TYPE_SUPPLEMENTAL_PEG: OrderType
ORDER_TYPE_RPI: OrderType
TIME_IN_FORCE_UNSPECIFIED: TimeInForce
TIME_IN_FORCE_DAY: TimeInForce
TIME_IN_FORCE_IOC: TimeInForce
TIME_IN_FORCE_FOK: TimeInForce
TIME_IN_FORCE_OPEN: TimeInForce
TIME_IN_FORCE_CLOSE: TimeInForce
ISO_UNSPECIFIED: Iso
ISO_NONE: Iso
ISO_ISO: Iso
ISO_TRADE_AT: Iso
ROUTE_UNSPECIFIED: Route
ROUTE_FALSE: Route
ROUTE_TRUE: Route
ROUTE_SUPER_AGGRESSIVE: Route
SLIDE_UNSPECIFIED: Slide
SLIDE_SINGLE: Slide
SLIDE_MULTIPLE: Slide
SLIDE_ADJUST: Slide
SLIDE_CANCEL: Slide
STP_UNSPECIFIED: Stp
STP_CANCEL_NEWEST: Stp
STP_CANCEL_OLDEST: Stp
STP_CANCEL_BOTH: Stp
STP_CANCEL_SMALLEST: Stp
STP_DECREMENT: Stp
FLOOR_QUOTE_UNSPECIFIED: FloorQuote
FLOOR_QUOTE_E: FloorQuote
FLOOR_QUOTE_D: FloorQuote
FLOOR_QUOTE_G: FloorQuote
STRATEGY_UNSPECIFIED: Strategy
STRATEGY_SWEEP: Strategy
STRATEGY_BLOCK: Strategy
STATUS_UNSPECIFIED: Status
STATUS_OPEN: Status
STATUS_FILLED: Status
STATUS_CANCELLED: Status
STATUS_REJECTED: Status
EVENT_UNSPECIFIED: Event
EVENT_ACCEPTED: Event
EVENT_REJECTED: Event
EVENT_POSTED: Event
EVENT_REPRICED: Event
EVENT_REPLACED: Event
EVENT_REDUCED: Event
EVENT_FILL: Event
EVENT_ROUTED: Event
EVENT_RETURNED: Event
EVENT_CANCEL_PENDING: Event
EVENT_CANCELLED: Event
EVENT_DUPLICATE_REJECTED: Event
EVENT_CANCEL_REJECTED: Event
EVENT_REPLACE_REJECTED: Event
EVENT_PENDING: Event
EVENT_ELECTED: Event

class Order(_message.Message):
    __slots__ = ("id", "venue", "symbol", "side", "qty", "price", "instructions")
    ID_FIELD_NUMBER: _ClassVar[int]
    VENUE_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    QTY_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    INSTRUCTIONS_FIELD_NUMBER: _ClassVar[int]
    id: str
    venue: str
    symbol: str
    side: Side
    qty: int
    price: str
    instructions: Instructions
    def __init__(self, id: _Optional[str] = ..., venue: _Optional[str] = ..., symbol: _Optional[str] = ..., side: _Optional[_Union[Side, str]] = ..., qty: _Optional[int] = ..., price: _Optional[str] = ..., instructions: _Optional[_Union[Instructions, _Mapping]] = ...) -> None: ...

class Instructions(_message.Message):
    __slots__ = ("type", "tif", "hidden", "display_qty", "iso", "route", "post_only", "max_remove_pct", "slide", "offset", "alt_peg", "discretion", "discretion_qty", "min_qty", "mpid", "stp", "retail", "participant", "floor_quote", "buy_minus_zero_plus", "strategy", "target", "parent", "stop")
    TYPE_FIELD_NUMBER: _ClassVar[int]
    TIF_FIELD_NUMBER: _ClassVar[int]
    HIDDEN_FIELD_NUMBER: _ClassVar[int]
    DISPLAY_QTY_FIELD_NUMBER: _ClassVar[int]
    ISO_FIELD_NUMBER: _ClassVar[int]
    ROUTE_FIELD_NUMBER: _ClassVar[int]
    POST_ONLY_FIELD_NUMBER: _ClassVar[int]
    MAX_REMOVE_PCT_FIELD_NUMBER: _ClassVar[int]
    SLIDE_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    ALT_PEG_FIELD_NUMBER: _ClassVar[int]
    DISCRETION_FIELD_NUMBER: _ClassVar[int]
    DISCRETION_QTY_FIELD_NUMBER: _ClassVar[int]
    MIN_QTY_FIELD_NUMBER: _ClassVar[int]
    MPID_FIELD_NUMBER: _ClassVar[int]
    STP_FIELD_NUMBER: _ClassVar[int]
    RETAIL_FIELD_NUMBER: _ClassVar[int]
    PARTICIPANT_FIELD_NUMBER: _ClassVar[int]
    FLOOR_QUOTE_FIELD_NUMBER: _ClassVar[int]
    BUY_MINUS_ZERO_PLUS_FIELD_NUMBER: _ClassVar[int]
    STRATEGY_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    PARENT_FIELD_NUMBER: _ClassVar[int]
    STOP_FIELD_NUMBER: _ClassVar[int]
    type: OrderType
    tif: TimeInForce
    hidden: bool
    display_qty: int
    iso: Iso
    route: Route
    post_only: bool
    max_remove_pct: int
    slide: Slide
    offset: str
    alt_peg: bool
    discretion: str
    discretion_qty: int
    min_qty: int
    mpid: str
    stp: Stp
    retail: bool
    participant: str
    floor_quote: FloorQuote
    buy_minus_zero_plus: bool
    strategy: Strategy
    target: str
    parent: str
    stop: str
    def __init__(self, type: _Optional[_Union[OrderType, str]] = ..., tif: _Optional[_Union[TimeInForce, str]] = ..., hidden: bool = ..., display_qty: _Optional[int] = ..., iso: _Optional[_Union[Iso, str]] = ..., route: _Optional[_Union[Route, str]] = ..., post_only: bool = ..., max_remove_pct: _Optional[int] = ..., slide: _Optional[_Union[Slide, str]] = ..., offset: _Optional[str] = ..., alt_peg: bool = ..., discretion: _Optional[str] = ..., discretion_qty: _Optional[int] = ..., min_qty: _Optional[int] = ..., mpid: _Optional[str] = ..., stp: _Optional[_Union[Stp, str]] = ..., retail: bool = ..., participant: _Optional[str] = ..., floor_quote: _Optional[_Union[FloorQuote, str]] = ..., buy_minus_zero_plus: bool = ..., strategy: _Optional[_Union[Strategy, str]] = ..., target: _Optional[str] = ..., parent: _Optional[str] = ..., stop: _Optional[str] = ...) -> None: ...

class Cancel(_message.Message):
    __slots__ = ("id",)
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class Replace(_message.Message):
    __slots__ = ("id", "qty", "price")
    ID_FIELD_NUMBER: _ClassVar[int]
    QTY_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    id: str
    qty: int
    price: str
    def __init__(self, id: _Optional[str] = ..., qty: _Optional[int] = ..., price: _Optional[str] = ...) -> None: ...

class Cross(_message.Message):
    __slots__ = ("id", "venue", "symbol", "qty", "price")
    ID_FIELD_NUMBER: _ClassVar[int]
    VENUE_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    QTY_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    id: str
    venue: str
    symbol: str
    qty: int
    price: str
    def __init__(self, id: _Optional[str] = ..., venue: _Optional[str] = ..., symbol: _Optional[str] = ..., qty: _Optional[int] = ..., price: _Optional[str] = ...) -> None: ...

class MassCancel(_message.Message):
    __slots__ = ("symbol", "venue", "side", "session")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    VENUE_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    SESSION_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    venue: str
    side: Side
    session: str
    def __init__(self, symbol: _Optional[str] = ..., venue: _Optional[str] = ..., side: _Optional[_Union[Side, str]] = ..., session: _Optional[str] = ...) -> None: ...

class Report(_message.Message):
    __slots__ = ("number", "time", "symbol", "venue", "order", "event", "status", "side", "qty", "price", "filled", "leaves", "ranked", "displayed", "last_qty", "last_price", "last_venue", "fee", "reason", "rule", "instructions")
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    VENUE_FIELD_NUMBER: _ClassVar[int]
    ORDER_FIELD_NUMBER: _ClassVar[int]
    EVENT_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    SIDE_FIELD_NUMBER: _ClassVar[int]
    QTY_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    FILLED_FIELD_NUMBER: _ClassVar[int]
    LEAVES_FIELD_NUMBER: _ClassVar[int]
    RANKED_FIELD_NUMBER: _ClassVar[int]
    DISPLAYED_FIELD_NUMBER: _ClassVar[int]
    LAST_QTY_FIELD_NUMBER: _ClassVar[int]
    LAST_PRICE_FIELD_NUMBER: _ClassVar[int]
    LAST_VENUE_FIELD_NUMBER: _ClassVar[int]
    FEE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    INSTRUCTIONS_FIELD_NUMBER: _ClassVar[int]
    number: int
    time: str
    symbol: str
    venue: str
    order: str
    event: Event
    status: Status
    side: Side
    qty: int
    price: str
    filled: int
    leaves: int
    ranked: str
    displayed: str
    last_qty: int
    last_price: str
    last_venue: str
    fee: str
    reason: str
    rule: str
    instructions: Instructions
    def __init__(self, number: _Optional[int] = ..., time: _Optional[str] = ..., symbol: _Optional[str] = ..., venue: _Optional[str] = ..., order: _Optional[str] = ..., event: _Optional[_Union[Event, str]] = ..., status: _Optional[_Union[Status, str]] = ..., side: _Optional[_Union[Side, str]] = ..., qty: _Optional[int] = ..., price: _Optional[str] = ..., filled: _Optional[int] = ..., leaves: _Optional[int] = ..., ranked: _Optional[str] = ..., displayed: _Optional[str] = ..., last_qty: _Optional[int] = ..., last_price: _Optional[str] = ..., last_venue: _Optional[str] = ..., fee: _Optional[str] = ..., reason: _Optional[str] = ..., rule: _Optional[str] = ..., instructions: _Optional[_Union[Instructions, _Mapping]] = ...) -> None: ...
