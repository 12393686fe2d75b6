"""nmsim's side of each comparison. Every one runs the whole default market, on BZX.

Each function prepares its input, and gives back the work to be timed, which returns the book.
"""

from __future__ import annotations

import operator
from array import array
from collections.abc import Callable
from typing import Any

from stream import LEVELS, Depth, Operation, Stream

from nmsim import Market
from nmsim.inputs.cluster import Symbol, default_cluster
from nmsim.inputs.values import Date
from nmsim.runtime.embedded import Embedded
from nmsim_core.model import messages
from nmsim_core.model.instructions import IOC, PLAIN, Instructions
from nmsim_core.model.network import CLIENT
from nmsim_core.model.prices import PENNY, dollars
from nmsim_core.model.times import HOUR, MICROSECOND, SECOND
from nmsim_core.scheduling.playback import Columns, Playback

Work = Callable[[], Any]

START = Date.parse("2016-11-01") + 10 * HOUR
GAP = 100 * MICROSECOND
_CHUNK = 1 << 13
_BZX = default_cluster().names().index("BZX")
# Takes the events and does nothing, without the cost of a Python call.
_ignore: Any = operator.is_
_IOC = Instructions(tif=IOC)


def _market(symbols: int = 1) -> Embedded:
    runtime = Embedded(default_cluster())
    for number in range(symbols):
        runtime.add(default_cluster().security(Symbol(f"S{number}")), START)
    return runtime


def _book(runtime: Embedded, symbol: int = 0) -> Depth:
    _, _, *sides = next(each for each in runtime.depth([symbol], LEVELS) if each[1] == _BZX)
    bids, asks = (
        {p // PENNY: s for p, s in zip(side[::2], side[1::2], strict=True)} for side in sides
    )
    return bids, asks


def replay(stream: Stream) -> Work:
    actions = {"add": messages.ADD, "cancel": messages.DELETE, "fill": messages.EXECUTE}
    feed = stream.opening + stream.feed
    rows = [
        (
            START + SECOND + n * GAP,
            _BZX,
            actions[e.kind],
            e.cents * PENNY,
            e.qty,
            0,
            0,
            e.ref,
            1 if e.buy else -1,
            0,
            0,
        )
        for n, e in enumerate(feed)
    ]
    # In pieces, and column by column, as a replay's spool gives them.
    pieces = [
        Columns(
            [array("q", column).tobytes() for column in zip(*rows[at : at + _CHUNK], strict=True)],
            False,
        )
        for at in range(0, len(rows), _CHUNK)
    ]
    runtime = _market()
    scheduler = runtime.host.schedulers[0]
    playback = Playback(runtime.network, default_cluster().security(Symbol("S0")), START)

    def work() -> Depth:
        for piece in pieces:
            playback.play(scheduler, piece, 0, piece.size)
            scheduler.events = []
        scheduler.run(playback.time + SECOND)
        return _book(runtime)

    return work


def _request(operation: Operation, number: int) -> messages.Message:
    id, side = str(operation.ref), "buy" if operation.buy else "sell"
    instructions = _IOC if operation.kind == "take" else PLAIN
    request: messages.Message = messages.Cancel(id)
    if operation.kind != "cancel":
        request = messages.NewOrder(id, side, operation.qty, operation.cents * PENNY, instructions)
    request.address(START + (number + 1) * GAP, _BZX, CLIENT, number + 1)
    return request


def match(streams: list[Stream], in_turns: bool = True) -> Work:
    """A stream for each symbol, with its opening orders put in place first. The symbols go in
    turns, an operation at a time, as in a served market; or one by one, as in a replay.

    The work gives back a way to read the books, since reading thousands would take a while.
    """
    runtime = _market(len(streams))

    def requests(each: list[list[Operation]], first: int) -> list[tuple[int, messages.Message]]:
        turns = [(number, symbol) for number in range(len(each[0])) for symbol in range(len(each))]
        if not in_turns:
            turns.sort(key=lambda turn: turn[1])
        return [
            (symbol, _request(each[symbol][number], place))
            for place, (number, symbol) in enumerate(turns, first)
        ]

    def play(sent: list[tuple[int, messages.Message]]) -> None:
        post, run = runtime.host.post, runtime.host.run
        for symbol, request in sent:
            post(symbol, request)
            run(request.time, _ignore)

    opening = requests([stream.opening for stream in streams], 0)
    play(opening)
    timed = requests([stream.operations for stream in streams], len(opening))

    def work() -> Callable[[], list[Depth]]:
        play(timed)
        return lambda: [_book(runtime, symbol) for symbol in range(len(streams))]

    return work


def rest(orders: list[Operation]) -> Embedded:
    """A market with these orders resting, and nothing else kept."""
    runtime = _market()
    for number, order in enumerate(orders):
        request = _request(order, number)
        runtime.post(0, request)
        runtime.run(request.time, _ignore)
    return runtime


def submit_and_cancel(orders: list[Operation]) -> Work:
    """Through the public API, where each call returns only when the market is at rest."""
    market = Market("ABC")
    words = [
        (str(o.ref), "buy" if o.buy else "sell", o.qty, dollars(o.cents * PENNY)) for o in orders
    ]

    def work() -> Market:
        for id, side, qty, price in words:
            market.order(id, "BZX", side, qty, price)
            market.cancel(id)
        return market

    return work
