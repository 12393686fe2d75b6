"""A plain FIX client for one short conversation. It keeps no messages, and so never resends."""

from __future__ import annotations

import contextlib
import socket
import time
from collections import deque
from collections.abc import Mapping

from nmsim.fix.wire import Framer, Message, encode, frame, timestamp


class Initiator:
    """A lost connection raises `ConnectionError`, and a long silence `TimeoutError`."""

    def __init__(
        self, connection: socket.socket, sender: str, target: str, next_out: int = 1
    ) -> None:
        self.socket = connection
        self.next_out = next_out
        self._ids = [(49, sender), (56, target)]
        self._framer = Framer()
        self._arrived: deque[Message] = deque()
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def framed(self, type: str, fields: Mapping[int, object]) -> bytes:
        """Uses up a number. Header fields, if any, come first in `fields`."""
        header = [(35, type), (34, self.next_out), *self._ids, (52, timestamp(time.time()))]
        self.next_out += 1
        return frame(encode([*header, *fields.items()]))

    def send(self, type: str, fields: Mapping[int, object]) -> None:
        self.socket.sendall(self.framed(type, fields))

    def receive(self, seconds: float) -> Message:
        """The next message but for heartbeats and Test Requests, which it answers."""
        deadline = time.monotonic() + seconds
        while True:
            while not self._arrived:
                self.socket.settimeout(max(deadline - time.monotonic(), 0.001))
                if not (data := self.socket.recv(1 << 16)):
                    raise ConnectionError("the other side closed the connection")
                self._arrived += filter(None, self._framer.feed(data))
                if self._framer.failure:
                    raise ConnectionError(self._framer.failure)
            message = self._arrived.popleft()
            if message.type == "1":
                self.send("0", {112: message.fields.get(112)})
            elif message.type != "0":
                return message
            if time.monotonic() > deadline:
                raise TimeoutError

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self.send("5", {})
        self.socket.close()
