"""What a connection needs from the code around it."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from nmsim.fix.dictionary import Dictionary
from nmsim.fix.wire import Fields, Message


class Profile(NamedTuple):
    """The points on which acceptors differ."""

    dictionary: Dictionary
    heartbeat: tuple[int, int] = (1, 3600)  # tag 108 is clamped to this
    strict: bool = True  # False leaves tags that the type lacks to the application
    reset_on_logon: bool = False
    allows_reset_flag: bool = True  # 141=Y
    closed_resend_range: bool = False
    keeps_early: bool = True  # False discards a message whose number is too high
    too_low_rejects: bool = False  # a Reject in place of the Logout
    ready_heartbeat: bool = False  # a Heartbeat one second after the Logon reply
    next_expected: bool = False  # tag 789 in Logon, Reject and Logout
    # A Test Request after interval * a + b seconds of silence; dropped at c times that wait.
    silence: tuple[float, float, float] = (1.2, 0.0, 2.0)
    silence_logout: bool = False  # a Logout before that drop


class Sent(NamedTuple):
    type: str
    header: bytes  # extra header fields, encoded
    body: bytes
    time: str  # tag 52


class Numbers(Protocol):
    """A session's sequence numbers and past messages, which outlive a connection."""

    next_in: int

    @property
    def next_out(self) -> int: ...

    def record(self, sent: Sent | None) -> None:
        """Uses up `next_out`. None stands for a message that a gap fill replaces."""

    def sent(self, first: int, last: int) -> Iterator[Sent | None]:
        """One item for each number from `first` to `last`, inclusive."""

    def reset(self) -> None: ...


class InMemory:
    def __init__(self) -> None:
        self.next_in = 1
        self._sent: list[Sent | None] = []

    @property
    def next_out(self) -> int:
        return len(self._sent) + 1

    def record(self, sent: Sent | None) -> None:
        self._sent.append(sent)

    def sent(self, first: int, last: int) -> Iterator[Sent | None]:
        return (self._sent[at] for at in range(max(first, 1) - 1, min(last, len(self._sent))))

    def reset(self) -> None:
        self.next_in = 1
        self._sent = []


class Admission(NamedTuple):
    profile: Profile
    numbers: Numbers
    reply: Fields = ()  # extra fields for the Logon reply


class Refusal(NamedTuple):
    text: str = ""  # for a Logout; empty closes without one
    fields: Fields = ()


class Application(Protocol):
    def on_logon(self, message: Message) -> Admission | Refusal:
        """The Logon has 34, 49, 52 and 56, but has met no dictionary yet."""

    def on_ready(self) -> None:
        """The Logon has been answered."""

    def on_message(self, message: Message) -> None:
        """Valid application messages, in order, each once."""

    def on_close(self, reason: str) -> None:
        """Called once for an admitted connection, even one that never became ready."""
