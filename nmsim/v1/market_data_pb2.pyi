from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Symbol(_message.Message):
    __slots__ = ("name", "group", "tier", "listing", "prev_close", "kind", "penny", "round_lot", "half_penny")
    NAME_FIELD_NUMBER: _ClassVar[int]
    GROUP_FIELD_NUMBER: _ClassVar[int]
    TIER_FIELD_NUMBER: _ClassVar[int]
    LISTING_FIELD_NUMBER: _ClassVar[int]
    PREV_CLOSE_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    PENNY_FIELD_NUMBER: _ClassVar[int]
    ROUND_LOT_FIELD_NUMBER: _ClassVar[int]
    HALF_PENNY_FIELD_NUMBER: _ClassVar[int]
    name: str
    group: str
    tier: int
    listing: str
    prev_close: str
    kind: str
    penny: bool
    round_lot: int
    half_penny: bool
    def __init__(self, name: _Optional[str] = ..., group: _Optional[str] = ..., tier: _Optional[int] = ..., listing: _Optional[str] = ..., prev_close: _Optional[str] = ..., kind: _Optional[str] = ..., penny: bool = ..., round_lot: _Optional[int] = ..., half_penny: bool = ...) -> None: ...

class Quote(_message.Message):
    __slots__ = ("venue", "bid", "bid_size", "ask", "ask_size")
    VENUE_FIELD_NUMBER: _ClassVar[int]
    BID_FIELD_NUMBER: _ClassVar[int]
    BID_SIZE_FIELD_NUMBER: _ClassVar[int]
    ASK_FIELD_NUMBER: _ClassVar[int]
    ASK_SIZE_FIELD_NUMBER: _ClassVar[int]
    venue: str
    bid: str
    bid_size: int
    ask: str
    ask_size: int
    def __init__(self, venue: _Optional[str] = ..., bid: _Optional[str] = ..., bid_size: _Optional[int] = ..., ask: _Optional[str] = ..., ask_size: _Optional[int] = ...) -> None: ...

class Nbbo(_message.Message):
    __slots__ = ("bid", "bid_size", "bid_venue", "ask", "ask_size", "ask_venue")
    BID_FIELD_NUMBER: _ClassVar[int]
    BID_SIZE_FIELD_NUMBER: _ClassVar[int]
    BID_VENUE_FIELD_NUMBER: _ClassVar[int]
    ASK_FIELD_NUMBER: _ClassVar[int]
    ASK_SIZE_FIELD_NUMBER: _ClassVar[int]
    ASK_VENUE_FIELD_NUMBER: _ClassVar[int]
    bid: str
    bid_size: int
    bid_venue: str
    ask: str
    ask_size: int
    ask_venue: str
    def __init__(self, bid: _Optional[str] = ..., bid_size: _Optional[int] = ..., bid_venue: _Optional[str] = ..., ask: _Optional[str] = ..., ask_size: _Optional[int] = ..., ask_venue: _Optional[str] = ...) -> None: ...

class Trade(_message.Message):
    __slots__ = ("venue", "price", "qty", "exceptions", "conditions", "trade_through_exempt")
    VENUE_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    QTY_FIELD_NUMBER: _ClassVar[int]
    EXCEPTIONS_FIELD_NUMBER: _ClassVar[int]
    CONDITIONS_FIELD_NUMBER: _ClassVar[int]
    TRADE_THROUGH_EXEMPT_FIELD_NUMBER: _ClassVar[int]
    venue: str
    price: str
    qty: int
    exceptions: _containers.RepeatedScalarFieldContainer[str]
    conditions: _containers.RepeatedScalarFieldContainer[str]
    trade_through_exempt: bool
    def __init__(self, venue: _Optional[str] = ..., price: _Optional[str] = ..., qty: _Optional[int] = ..., exceptions: _Optional[_Iterable[str]] = ..., conditions: _Optional[_Iterable[str]] = ..., trade_through_exempt: bool = ...) -> None: ...

class Notice(_message.Message):
    __slots__ = ("kind", "venue", "rule", "price", "low", "high")
    KIND_FIELD_NUMBER: _ClassVar[int]
    VENUE_FIELD_NUMBER: _ClassVar[int]
    RULE_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    LOW_FIELD_NUMBER: _ClassVar[int]
    HIGH_FIELD_NUMBER: _ClassVar[int]
    kind: str
    venue: str
    rule: str
    price: str
    low: str
    high: str
    def __init__(self, kind: _Optional[str] = ..., venue: _Optional[str] = ..., rule: _Optional[str] = ..., price: _Optional[str] = ..., low: _Optional[str] = ..., high: _Optional[str] = ...) -> None: ...

class Level(_message.Message):
    __slots__ = ("price", "size")
    PRICE_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    price: str
    size: int
    def __init__(self, price: _Optional[str] = ..., size: _Optional[int] = ...) -> None: ...

class Depth(_message.Message):
    __slots__ = ("venue", "bids", "asks")
    VENUE_FIELD_NUMBER: _ClassVar[int]
    BIDS_FIELD_NUMBER: _ClassVar[int]
    ASKS_FIELD_NUMBER: _ClassVar[int]
    venue: str
    bids: _containers.RepeatedCompositeFieldContainer[Level]
    asks: _containers.RepeatedCompositeFieldContainer[Level]
    def __init__(self, venue: _Optional[str] = ..., bids: _Optional[_Iterable[_Union[Level, _Mapping]]] = ..., asks: _Optional[_Iterable[_Union[Level, _Mapping]]] = ...) -> None: ...

class Snapshot(_message.Message):
    __slots__ = ("nbbo", "quotes", "state", "lower_band", "upper_band", "limit_state", "short_sale_restriction", "last_trade", "depth", "last_trade_time")
    NBBO_FIELD_NUMBER: _ClassVar[int]
    QUOTES_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    LOWER_BAND_FIELD_NUMBER: _ClassVar[int]
    UPPER_BAND_FIELD_NUMBER: _ClassVar[int]
    LIMIT_STATE_FIELD_NUMBER: _ClassVar[int]
    SHORT_SALE_RESTRICTION_FIELD_NUMBER: _ClassVar[int]
    LAST_TRADE_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    LAST_TRADE_TIME_FIELD_NUMBER: _ClassVar[int]
    nbbo: Nbbo
    quotes: _containers.RepeatedCompositeFieldContainer[Quote]
    state: str
    lower_band: str
    upper_band: str
    limit_state: bool
    short_sale_restriction: bool
    last_trade: Trade
    depth: _containers.RepeatedCompositeFieldContainer[Depth]
    last_trade_time: str
    def __init__(self, nbbo: _Optional[_Union[Nbbo, _Mapping]] = ..., quotes: _Optional[_Iterable[_Union[Quote, _Mapping]]] = ..., state: _Optional[str] = ..., lower_band: _Optional[str] = ..., upper_band: _Optional[str] = ..., limit_state: bool = ..., short_sale_restriction: bool = ..., last_trade: _Optional[_Union[Trade, _Mapping]] = ..., depth: _Optional[_Iterable[_Union[Depth, _Mapping]]] = ..., last_trade_time: _Optional[str] = ...) -> None: ...

class Update(_message.Message):
    __slots__ = ("symbol", "seq", "time", "snapshot", "quote", "nbbo", "trade", "notice", "depth")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    SEQ_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    SNAPSHOT_FIELD_NUMBER: _ClassVar[int]
    QUOTE_FIELD_NUMBER: _ClassVar[int]
    NBBO_FIELD_NUMBER: _ClassVar[int]
    TRADE_FIELD_NUMBER: _ClassVar[int]
    NOTICE_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    seq: int
    time: str
    snapshot: Snapshot
    quote: Quote
    nbbo: Nbbo
    trade: Trade
    notice: Notice
    depth: Depth
    def __init__(self, symbol: _Optional[str] = ..., seq: _Optional[int] = ..., time: _Optional[str] = ..., snapshot: _Optional[_Union[Snapshot, _Mapping]] = ..., quote: _Optional[_Union[Quote, _Mapping]] = ..., nbbo: _Optional[_Union[Nbbo, _Mapping]] = ..., trade: _Optional[_Union[Trade, _Mapping]] = ..., notice: _Optional[_Union[Notice, _Mapping]] = ..., depth: _Optional[_Union[Depth, _Mapping]] = ...) -> None: ...

class ListSymbolsRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListSymbolsResponse(_message.Message):
    __slots__ = ("symbols", "venues")
    SYMBOLS_FIELD_NUMBER: _ClassVar[int]
    VENUES_FIELD_NUMBER: _ClassVar[int]
    symbols: _containers.RepeatedCompositeFieldContainer[Symbol]
    venues: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, symbols: _Optional[_Iterable[_Union[Symbol, _Mapping]]] = ..., venues: _Optional[_Iterable[str]] = ...) -> None: ...

class GetSnapshotRequest(_message.Message):
    __slots__ = ("symbol", "depth")
    SYMBOL_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    symbol: str
    depth: bool
    def __init__(self, symbol: _Optional[str] = ..., depth: bool = ...) -> None: ...

class GetSnapshotResponse(_message.Message):
    __slots__ = ("update",)
    UPDATE_FIELD_NUMBER: _ClassVar[int]
    update: Update
    def __init__(self, update: _Optional[_Union[Update, _Mapping]] = ...) -> None: ...

class StreamMarketDataRequest(_message.Message):
    __slots__ = ("symbols", "depth")
    SYMBOLS_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    symbols: _containers.RepeatedScalarFieldContainer[str]
    depth: bool
    def __init__(self, symbols: _Optional[_Iterable[str]] = ..., depth: bool = ...) -> None: ...

class StreamMarketDataResponse(_message.Message):
    __slots__ = ("updates",)
    UPDATES_FIELD_NUMBER: _ClassVar[int]
    updates: _containers.RepeatedCompositeFieldContainer[Update]
    def __init__(self, updates: _Optional[_Iterable[_Union[Update, _Mapping]]] = ...) -> None: ...
