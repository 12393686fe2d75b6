"""What a recording or a model sends into the market, as journal entries and back."""

from __future__ import annotations

from typing import Any

from nmsim.gateway.storage.segments import Entry
from nmsim.inputs.instructions import read_instructions
from nmsim.runtime.rows import arguments_of
from nmsim_core.model.messages import (
    Cancel,
    CancelEach,
    Message,
    NewOrder,
    RecordedOrder,
    RecordedState,
    SetQuote,
)
from nmsim_core.model.network import FEED, TRF
from nmsim_core.model.tape import Trade
from nmsim_core.scheduling.playback import recorded_trade

_ROW_KINDS: dict[str, Any] = {"quote": SetQuote, "order": RecordedOrder, "state": RecordedState}
_ROW_NAMES = {kind: name for name, kind in _ROW_KINDS.items()}
ROWS = (*_ROW_KINDS, "print")


def row_entry(now: int, symbol: int, message: Message) -> Entry:
    address = [message.time, message.node, message.seq]
    if isinstance(message, Trade):
        fields = [message.venue, message.price, message.qty, message.conditions]
        return "print", now, symbol, address, fields
    return _ROW_NAMES[type(message)], now, symbol, address, [*arguments_of(message)]


def row_from(kind: str, address: list[int], fields: list[Any]) -> Message:
    time, node, seq = address
    message: Message
    if kind == "print":
        message = recorded_trade(fields[0], time, *fields[1:])
    else:
        message = _ROW_KINDS[kind](*fields)
    message.address(time, node, FEED, seq)
    return message


def message_from(name: str, fields: list[Any]) -> Message:
    if name == "order":
        id, side, qty, price, terms = fields
        return NewOrder(id, side, qty, price, read_instructions(terms))
    if name == "report":
        return Trade(TRF, 0, fields[0], fields[1], fields[2], 0, 0)
    return Cancel(*fields) if name == "cancel" else CancelEach(*fields)


def model_entry(now: int, symbol: int, message: Message) -> Entry:
    fields: tuple[object, ...]
    if isinstance(message, NewOrder):
        terms = message.instructions.given
        fields = ("order", message.id, message.side, message.qty, message.price, terms)
    elif isinstance(message, Trade):
        fields = ("report", message.price, message.qty, message.exceptions)
    else:
        name = "cancel" if isinstance(message, Cancel) else "cancel_each"
        fields = (name, *arguments_of(message))
    return "model", now, symbol, message.node, message.time - now, *fields
