"""The acceptor's side of one FIX 4.2 connection. Every `now` is in UTC seconds."""

from math import inf

from nmsim.fix.contract import Admission, Application, InMemory, Numbers, Profile, Refusal, Sent
from nmsim.fix.dictionary import SESSION, Problem, problem
from nmsim.fix.outbox import Outbox
from nmsim.fix.wire import Fields, Framer, Message, encode, number, seconds

__all__ = [
    "Admission",
    "Application",
    "Connection",
    "InMemory",
    "Numbers",
    "Profile",
    "Refusal",
    "Sent",
]

LOGON_WAIT = 10.0
MESSAGE_WAIT = 10.0  # for a begun message to end
LOGOUT_WAIT = 2.0  # for the answer to our Logout
RESEND_WAIT = 10.0  # before asking again for the same gap
MAX_SKEW = 120.0  # of tag 52; a fraction more is allowed, as it may hold whole seconds
MAX_EARLY = 10_000
MAX_RESENDS = 100  # Resend Requests waiting to be served

_RETURN_ROUTE = ((115, 128), (116, 129), (128, 115), (129, 116), (144, 145), (145, 144))


class Connection:
    """After each call, write `take_output()`; then close if `closed`, or wait for `deadline()`."""

    # These exist once a Logon is admitted.
    _profile: Profile
    _numbers: Numbers
    _outbox: Outbox

    def __init__(self, application: Application, now: float) -> None:
        self.closed = False
        self.logged_on = False
        self._application = application
        self._admitted = False
        self._framer = Framer()
        self._output: list[bytes] = []
        self._their_id = self._our_id = ""
        self._early: dict[int, Message | None] = {}  # None: dealt with, but its number is not
        self._asked_from = self._asked_to = 0
        self._asked_at = self._heard = now
        self._interval = self._patience = inf
        self._testing = False
        self._leaving = ""  # why we sent a Logout
        self._close_at = now + LOGON_WAIT
        self._complete_by = self._ready_at = inf

    @property
    def resending(self) -> bool:
        return self._admitted and self._outbox.resends > 0

    def resume(self, now: float) -> None:
        if self._admitted:
            self._outbox.resume(now)

    def take_output(self) -> bytes:
        data = b"".join(self._output)
        self._output.clear()
        return data

    def send(self, type: str, body: bytes, now: float, header: bytes = b"") -> None:
        """After the close a message is still recorded, for the client to ask for next time."""
        if not self._admitted:
            raise RuntimeError("nothing can be sent before a Logon is admitted")
        self._outbox.send(type, body, now, header)

    def reject(self, message: Message, reason: int, tag: int | None, text: str, now: float) -> None:
        get = message.fields.get
        route = encode((ours, get(theirs)) for ours, theirs in _RETURN_ROUTE)
        code = reason if reason <= 11 else None
        body = [(45, number(get(34))), (58, text), (371, tag), (372, message.type), (373, code)]
        self.send("3", encode(body) + self._expected(), now, route)

    def logout(self, text: str, now: float) -> None:
        if not self.logged_on:
            self._close(text)
        elif not self._leaving:
            self._send_logout(text, now)
            self._close_at = now + LOGOUT_WAIT

    def lost(self) -> None:
        self._close(self._leaving or "Connection lost")

    def deadline(self) -> float:
        if self.closed:
            return inf
        if self._leaving or not self.logged_on:
            return self._close_at
        return min(self._complete_by, self._silence_ends(), self._heartbeat_due())

    def tick(self, now: float) -> None:
        if self.closed or now < self.deadline():
            return
        if now >= self._close_at:
            self._close(self._leaving or "No Logon in time")
        elif now >= self._complete_by:
            self._end("Message not completed in time", now)
        elif now < self._silence_ends():
            self._ready_at = inf
            self.send("0", b"", now)
        elif not self._testing:
            self._testing = True
            self.send("1", b"112=TEST\x01", now)
        elif self._profile.silence_logout:
            self._end("Test Request not answered", now)
        else:
            self._close("Test Request not answered")

    def receive(self, data: bytes, now: float) -> None:
        if self.closed:
            return
        if self._admitted and not self._outbox.resends:
            self._outbox.renew()
        for message in self._framer.feed(data):
            self._complete_by = inf
            if message is not None:
                self._heard, self._testing = now, False
                (self._arrive if self._admitted else self._logon)(message, now)
            elif not self._admitted:
                self._close("Garbled Logon")
            if self.closed:
                return
        if self._framer.failure:
            self._end(self._framer.failure, now)
        elif not self._framer.waiting:
            self._complete_by = inf
        elif self._complete_by == inf:
            self._complete_by = now + MESSAGE_WAIT

    def _silence_ends(self) -> float:
        return self._heard + self._patience * (self._profile.silence[2] if self._testing else 1)

    def _heartbeat_due(self) -> float:
        regular = inf if self._testing else self._outbox.last_sent + self._interval
        return min(regular, self._ready_at)

    def _logon(self, message: Message, now: float) -> None:
        get = message.fields.get
        sequence, time = number(get(34)), seconds(get(52, ""))
        self._their_id, self._our_id = get(49, ""), get(56, "")
        sound = message.type == "A" and get(8) == "FIX.4.2" and self._their_id and self._our_id
        if not sound or sequence is None or time is None or _skewed(time, now):
            return self._close("Bad Logon")
        answer = self._application.on_logon(message)
        if isinstance(answer, Refusal):
            if answer.text:
                body = _in_order([(58, answer.text), *answer.fields])
                Outbox(message, InMemory(), self._output).send("5", body, now)
            return self._close(answer.text)
        profile, numbers = self._profile, self._numbers = answer.profile, answer.numbers
        self._outbox = Outbox(message, numbers, self._output)
        self._admitted = True
        reset = get(141) == "Y"
        if found := profile.dictionary.validate(message, profile.strict):
            return self._end(f"{found.text} ({found.tag})", now)
        if number(get(98)) != 0:
            return self._end("EncryptMethod (98) must be 0", now)
        if reset and not profile.allows_reset_flag:
            return self._end("ResetSeqNumFlag (141) must be N", now)
        if sequence and (reset or profile.reset_on_logon):
            numbers.reset()
        if sequence < numbers.next_in:
            return self._too_low(message, sequence, now)
        early = sequence > numbers.next_in
        if not early:
            numbers.next_in = sequence + 1
        interval = min(max(number(get(108)) or 0, profile.heartbeat[0]), profile.heartbeat[1])
        if interval:
            self._interval = interval
            self._patience = interval * profile.silence[0] + profile.silence[1]
        if profile.ready_heartbeat:
            self._ready_at = now + 1
        reply = [(98, 0), (108, interval), (141, "Y" if reset else None), *answer.reply]
        expected = numbers.next_in if profile.next_expected else None
        self.send("A", _in_order([*reply, (789, expected)]), now)
        self.logged_on, self._close_at = True, inf
        if early:
            self._too_high(None, sequence, now)
        self._application.on_ready()

    def _arrive(self, message: Message, now: float) -> None:
        get, kind, numbers = message.fields.get, message.type, self._numbers
        sequence, expected = number(get(34)), numbers.next_in
        if self._leaving and kind not in ("2", "5"):
            return None  # Its number stays unused, so the client resends it next time.
        if get(8) != "FIX.4.2":
            return self.logout("Incorrect BeginString", now)
        if sequence is None:
            return self._end("MsgSeqNum (34) is missing or not a number", now)
        # An id or a time that is absent or malformed is the dictionary's to reject.
        theirs, ours, time = get(49), get(56), seconds(get(52, ""))
        stranger = (theirs and theirs != self._their_id) or (ours and ours != self._our_id)
        if stranger or (time is not None and _skewed(time, now)):
            if sequence == expected:
                numbers.next_in = expected + 1
            return self._expel(message, problem(9 if stranger else 10), now)
        if kind == "5":
            if sequence == expected:
                numbers.next_in = expected + 1
            if not self._leaving:
                self._send_logout("", now)
            self._close(self._leaving)
        elif kind == "4" and get(123) != "Y":
            if self._valid(message, now):
                self._advance(message, now)
        elif sequence == expected:
            self._accept(message, sequence, now)
        elif sequence < expected and get(43) == "Y":
            self._duplicate(message, time, now)
        elif kind == "2" and (sequence > expected or not self._profile.too_low_rejects):
            # Served out of turn, or two sides that each have a gap would wait for each other.
            if self._valid(message, now):
                self._serve(message, now)
            if sequence > expected and not self.closed:
                self._too_high(None, sequence, now)
        elif sequence > expected:
            self._too_high(message, sequence, now)
        else:
            self._too_low(message, sequence, now)
        if self._early:
            self._catch_up(now)

    def _accept(self, message: Message, sequence: int, now: float) -> None:
        self._numbers.next_in = sequence + 1
        if not self._valid(message, now):
            return
        if message.type not in SESSION:
            self._application.on_message(message)
        elif message.type == "1":
            self.send("0", encode([(112, message.fields[112])]), now)
        elif message.type == "2":
            self._serve(message, now)
        elif message.type == "4":
            self._advance(message, now)
        elif message.type == "A" and message.fields.get(43) != "Y":
            self._end("Already logged on", now)

    def _valid(self, message: Message, now: float) -> bool:
        found = self._profile.dictionary.validate(message, self._profile.strict)
        if found:
            self.reject(message, *found, now)
        return not found

    def _advance(self, message: Message, now: float) -> None:
        new = number(message.fields[36]) or 0
        if new < self._numbers.next_in:
            return self.reject(message, *problem(5), now)
        skipped = range(self._numbers.next_in, new)
        for sequence in skipped if len(skipped) < len(self._early) else list(self._early):
            if sequence < new:
                self._early.pop(sequence, None)
        self._numbers.next_in = new

    def _serve(self, message: Message, now: float) -> None:
        first, last = number(message.fields[7]), number(message.fields[16])
        if not first or last is None or 0 < last < first:
            self.reject(message, *problem(5, 16 if first else 7), now)
        elif self._outbox.resends >= MAX_RESENDS:
            self._end("Too many Resend Requests", now)
        else:
            newest = self._numbers.next_out - 1
            self._outbox.resend(range(first, min(last or newest, newest) + 1), now)

    def _duplicate(self, message: Message, time: float | None, now: float) -> None:
        if message.type == "4":
            return
        original = seconds(message.fields.get(122, ""))
        if original is None:
            self.reject(message, *problem(6 if 122 in message.fields else 1, 122), now)
        elif time is not None and original > time:
            self._expel(message, problem(10), now)

    def _too_low(self, message: Message, sequence: int, now: float) -> None:
        text = f"MsgSeqNum too low, expecting {self._numbers.next_in} but received {sequence}"
        if self._profile.too_low_rejects:
            self.reject(message, 5, 34, text, now)
            self._close(text)
        else:
            self._end(text, now)

    def _too_high(self, message: Message | None, sequence: int, now: float) -> None:
        if self._profile.keeps_early:
            if len(self._early) >= MAX_EARLY:
                return self._end("Too many messages ahead of a gap", now)
            self._early.setdefault(sequence, message)
        expected = self._numbers.next_in
        if expected != self._asked_from:  # the gap is being filled
            self._asked_from, self._asked_at = expected, now
        if expected > self._asked_to or now >= self._asked_at + RESEND_WAIT:
            self._ask(min(self._early) - 1 if self._early else sequence, now)

    def _ask(self, last: int, now: float) -> None:
        self._asked_from, self._asked_to, self._asked_at = self._numbers.next_in, last, now
        end = last if self._profile.closed_resend_range else 0
        self.send("2", encode([(7, self._asked_from), (16, end)]), now)

    def _catch_up(self, now: float) -> None:
        while self._early and not (self.closed or self._leaving):
            sequence = self._numbers.next_in
            if sequence not in self._early:
                # A closed range did not cover any later gap.
                if self._profile.closed_resend_range and sequence > self._asked_to:
                    self._ask(min(self._early) - 1, now)
                return
            if message := self._early.pop(sequence):
                self._accept(message, sequence, now)
            else:
                self._numbers.next_in = sequence + 1

    def _expected(self) -> bytes:
        return encode([(789, self._numbers.next_in)]) if self._profile.next_expected else b""

    def _send_logout(self, text: str, now: float) -> None:
        self._leaving = text or "Logout"
        self.send("5", encode([(58, text)]) + self._expected(), now)

    def _expel(self, message: Message, found: Problem, now: float) -> None:
        self.reject(message, *found, now)
        self.logout("", now)
        self._leaving = found.text

    def _end(self, text: str, now: float) -> None:
        """Says why, if there is a session to say it in, and closes without waiting."""
        if self._admitted and not self._leaving:
            self._send_logout(text, now)
        self._close(text)

    def _close(self, reason: str) -> None:
        if self.closed:
            return
        self.closed, self.logged_on = True, False
        self._early.clear()
        if self._admitted:
            self._outbox.close()
            self._application.on_close(reason)


def _skewed(time: float, now: float) -> bool:
    # A stamp in whole seconds may have been cut short by up to a second.
    return not -MAX_SKEW <= now - time < MAX_SKEW + 1


def _in_order(fields: Fields) -> bytes:
    return encode(sorted(fields, key=lambda field: field[0]))
