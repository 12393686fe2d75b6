from hypothesis import given
from hypothesis import strategies as st

from fix.fuzz import SEEDS, exercise
from nmsim.fix.wire import Framer, encode, frame, seconds, timestamp

GOOD = frame(b"35=0\x0134=2\x01")
PIECES = st.sampled_from([GOOD, GOOD[:14], GOOD[5:], b"8=FIX", b"\x0110="]) | st.binary(max_size=9)


@given(st.lists(PIECES).map(b"".join), st.integers(1, 40))
def test_any_chunking_gives_the_same_messages(data, size):
    framer = Framer()
    cut = [each for at in range(0, len(data), size) for each in framer.feed(data[at : at + size])]
    assert repr(cut) == repr(list(Framer().feed(data)))


@given(st.lists(st.sampled_from(SEEDS) | st.binary(max_size=30)).map(b"\n".join))
def test_no_input_raises(data):
    exercise(data)


@given(st.text(), st.text())
def test_a_delimiter_in_a_value_never_becomes_a_field(before, after):
    (message,) = Framer().feed(frame(encode([(35, "0"), (58, f"{before}\x0111=x{after}")])))
    assert [tag for tag, _ in message.pairs] == [8, 9, 35, 58, 10]


def test_encode_skips_only_empty_values():
    assert encode([(1, None), (2, ""), (3, 0), (4, "é€\n")]) == b"3=0\x014=\xe9? \x01"


def test_data_may_hold_delimiters():
    (message,) = Framer().feed(frame(b"35=A\x0195=6\x0196=\x0110=1\x01\x0158=x\x01"))
    assert (message.fields[96], message.fields[58]) == ("\x0110=1\x01", "x")


def test_a_padded_length_is_accepted_after_garbage():
    data = b"8=FIX.4.2\x019=0000005\x0135=0\x01"
    (message,) = Framer().feed(b"noise" + data + b"10=%03d\x01" % (sum(data) % 256))
    assert message.type == "0"


def test_timestamps():
    assert timestamp(1_800_000_000.123) == "20270115-08:00:00.123"
    assert seconds("20270115-08:00:00.5") == 1_800_000_000.5
    assert seconds("20270230-08:00:00") is seconds("00000101-00:00:00") is None
