"""The outgoing half of a connection: headers, numbering and paced resends."""

from collections import deque

from nmsim.fix.contract import Numbers, Sent
from nmsim.fix.dictionary import SESSION
from nmsim.fix.wire import Message, encode, frame, timestamp

RESEND_BATCH = 2000


class Outbox:
    def __init__(self, logon: Message, numbers: Numbers, output: list[bytes]) -> None:
        self.last_sent = 0.0
        self.resends = 0  # begun or waiting
        self.open = True
        self._numbers = numbers
        self._output = output
        # Ranges still to resend, and the live messages that must follow them.
        self._backlog: deque[range | bytes] = deque()
        self._allowance = RESEND_BATCH
        get = logon.fields.get
        self._sender, self._sender_sub = encode([(49, get(56))]), encode([(50, get(57))])
        self._target, self._target_sub = encode([(56, get(49))]), encode([(57, get(50))])

    def send(self, type: str, body: bytes, now: float, header: bytes = b"") -> None:
        sent = Sent(type, header, body, timestamp(now))
        sequence = self._numbers.next_out
        self._numbers.record(None if type in SESSION else sent)
        if self.open:
            self.last_sent = now
            (self._backlog or self._output).append(self._build(sequence, sent))

    def resend(self, numbers: range, now: float) -> None:
        self._backlog.append(numbers)
        self.resends += 1
        self._drain(now)

    def renew(self) -> None:
        """Starts a batch. All requests share it, so many small ones are paced as a large one is."""
        self._allowance = RESEND_BATCH

    def resume(self, now: float) -> None:
        self.renew()
        self._drain(now)

    def close(self) -> None:
        """Gives up resending, but lets out what was held behind it: that may be a Logout."""
        self._output.extend(item for item in self._backlog if isinstance(item, bytes))
        self._backlog.clear()
        self.resends = 0
        self.open = False

    def _drain(self, now: float) -> None:
        while self._backlog:
            item = self._backlog.popleft()
            if isinstance(item, bytes):
                self._output.append(item)
                continue
            batch, rest = item[: self._allowance], item[self._allowance :]
            if batch:
                self._allowance -= len(batch)
                self._repeat(batch, timestamp(now))
                self.last_sent = now
            if rest:
                self._backlog.appendleft(rest)
                return
            self.resends -= 1

    def _repeat(self, batch: range, time: str) -> None:
        covered = batch.start
        for sequence, sent in enumerate(self._numbers.sent(batch[0], batch[-1]), batch.start):
            if sent is not None:
                self._fill(covered, sequence, time)
                self._output.append(self._build(sequence, sent, time))
                covered = sequence + 1
        self._fill(covered, batch.stop, time)

    def _fill(self, first: int, following: int, time: str) -> None:
        if first < following:
            fill = Sent("4", b"", encode([(36, following), (123, "Y")]), time)
            self._output.append(self._build(first, fill, time))

    def _build(self, sequence: int, sent: Sent, again_at: str = "") -> bytes:
        type, header, body, time = sent
        sender_sub, target_sub, duplicate = self._sender_sub, self._target_sub, b""
        if header:
            # A message's own sub ids replace the Logon's, as a tag may appear only once.
            if sender_sub and b"\x0150=" in b"\x01" + header:
                sender_sub = b""
            if target_sub and b"\x0157=" in b"\x01" + header:
                target_sub = b""
        if again_at:
            duplicate, header, time = b"43=Y\x01", encode([(122, time)]) + header, again_at
        return frame(
            b"35=%b\x0134=%d\x01%b%b%b52=%b\x01%b%b%b%b"
            % (
                type.encode(),
                sequence,
                duplicate,
                self._sender,
                sender_sub,
                time.encode(),
                self._target,
                target_sub,
                header,
                body,
            )
        )
