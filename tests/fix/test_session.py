from xml.etree.ElementTree import fromstring

import pytest

from fix.scripts import PLAIN, START, Echo
from nmsim.fix.dictionary import Dictionary, Field, Layout
from nmsim.fix.session import MAX_EARLY, MAX_RESENDS, Refusal
from nmsim.fix.wire import encode, frame, timestamp

LOGON = ((98, 0), (108, 30))
ORDER = ((11, "a"), (21, 1), (40, 1), (54, 1), (55, "X"), (60, timestamp(START)))


def say(client, kind, sequence, *fields):
    header = [(35, kind), (34, sequence), (49, "TW42"), (52, timestamp(client.now)), (56, "ISLD")]
    client.connection.receive(frame(encode([*header, *fields])), client.now)
    return client.read()


def tags(messages, *wanted):
    return [" ".join(each.fields.get(tag, "-") for tag in (35, *wanted)) for each in messages]


def logged_on(**switches):
    client = Echo(PLAIN._replace(**switches))
    assert tags(say(client, "A", 1, *LOGON)) == ["A"]
    return client


def test_logon_clamps_the_interval_swaps_sub_ids_and_says_ready():
    client = Echo(PLAIN._replace(heartbeat=(5, 20), ready_heartbeat=True, next_expected=True))
    reply = say(client, "A", 1, (50, "me"), (57, "TEST"), *LOGON)
    assert tags(reply, 108, 50, 57, 789) == ["A 20 TEST me 2"]
    assert (client.wait().type, client.now) == ("0", START + 1)
    client.connection.send("8", b"", client.now, b"57=maker\x01")
    assert [value for tag, value in client.wait().pairs if tag == 57] == ["maker"]


def test_a_refusal_touches_no_numbers():
    client = Echo()
    client.on_logon = lambda message: Refusal("No", [(1409, 5)])
    assert tags(say(client, "A", 1, *LOGON), 34, 58, 1409) == ["5 1 No 5"]
    assert client.connection.closed and not client.closes and client.numbers.next_out == 1


@pytest.mark.parametrize(
    ("allows", "sequence", "flag", "answer"),
    [
        (True, 2, None, "A 2 -"),
        (True, 1, None, "5 2 -"),
        (True, 1, "Y", "A 1 Y"),
        (False, 1, "Y", "5 2 -"),
    ],
)
def test_numbers_outlive_a_connection_unless_reset(allows, sequence, flag, answer):
    profile = PLAIN._replace(reset_on_logon=False, allows_reset_flag=allows)
    client = Echo(profile, logged_on().numbers)
    assert tags(say(client, "A", sequence, *LOGON, (141, flag)), 34, 141) == [answer]
    assert len(client.closes) == answer.startswith("5")


def test_a_lenient_profile_passes_unknown_tags_but_checks_known_ones():
    client = logged_on(strict=False)
    assert tags(say(client, "D", 2, *ORDER, (38, 1), (9999, "x")), 9999) == ["D x"]
    assert tags(say(client, "D", 3, *ORDER, (38, "²"), (9999, "x")), 371) == ["3 38"]


def test_closed_ranges_ask_for_each_gap():
    client = logged_on(closed_resend_range=True)
    assert tags(say(client, "0", 3) + say(client, "0", 6), 7, 16) == ["2 2 2"]
    assert tags(say(client, "0", 2), 7, 16) == ["2 4 5"]


def test_early_messages_can_be_discarded_and_an_ignored_request_is_repeated():
    client = logged_on(keeps_early=False)
    assert tags(say(client, "D", 3, *ORDER) + say(client, "0", 4), 7, 16) == ["2 2 0"]
    client.now += 10
    assert tags(say(client, "0", 5), 7) == ["2 2"]
    assert not say(client, "0", 2) and client.numbers.next_in == 3


def test_too_low_can_be_a_reject():
    client = logged_on(too_low_rejects=True, next_expected=True)
    assert tags(say(client, "0", 1), 789) == ["3 2"] and client.connection.closed


@pytest.mark.parametrize("logout", [False, True])
def test_silence(logout):
    client = logged_on(silence=(1, 1, 2), silence_logout=logout)
    heard = [(message.type, client.now - START) for message in iter(client.wait, None)]
    assert heard == [("0", 30), ("1", 31)] + [("5", 62)] * logout and client.now == START + 62


def test_a_logon_and_a_begun_message_have_ten_seconds():
    client = Echo()
    assert client.wait() is None and client.now == START + 10
    client = logged_on()
    client.connection.receive(b"8=FIX.4.2\x01", START)
    client.connection.receive(b"9=5", START + 9)
    assert client.wait().type == "5" and client.now == START + 10 and client.connection.closed


@pytest.mark.parametrize(
    "data",
    [b"8=FIX.4.2\x019=16384\x01", b"x" * 65536, frame(b"x\x01") * 100],
    ids=["long", "garbage", "garbled"],
)
def test_bad_input_has_limits(data):
    client = logged_on()
    client.connection.receive(data[:-1], START)
    assert not client.closes
    client.connection.receive(data[-1:], START)
    client.connection.lost()
    assert tags(client.read()) == ["5"] and len(client.closes) == 1


def test_early_messages_have_a_limit():
    client = logged_on()
    for sequence in range(3, MAX_EARLY + 3):
        say(client, "0", sequence)
    assert tags(say(client, "0", 10**9)) == ["5"] and client.connection.closed


@pytest.mark.parametrize(
    ("first", "last", "answer"),
    [
        (5, 2, ["3"]),
        (0, 0, ["3"]),
        (1, -1, ["3"]),
        ("9" * 5000, 0, ["3"]),
        (9, 0, []),
        (1, 10**17, ["4"]),
    ],
    ids=range(6),
)
def test_odd_resend_ranges(first, last, answer):
    assert tags(say(logged_on(), "2", 2, (7, first), (16, last))) == answer


def test_a_large_resend_is_paced_and_live_messages_follow_it():
    client = logged_on()
    for _ in range(4500):
        client.connection.send("8", b"", START)
    client.read()
    batches = [say(client, "2", 2, (7, 2), (16, 0))]
    assert not say(client, "D", 3, *ORDER)
    while client.connection.resending:
        client.connection.resume(START)
        batches.append(client.read())
    assert [len(batch) for batch in batches] == [2000, 2000, 501]
    assert [int(each.fields[34]) for batch in batches for each in batch] == list(range(2, 4503))
    for count in range(MAX_RESENDS + 1):
        say(client, "2", 4 + count, (7, 2), (16, 0))
    assert client.closes == ["Too many Resend Requests"]


def test_after_our_logout_orders_are_left_for_next_time():
    client = logged_on()
    client.connection.logout("Bye", START)
    assert tags(say(client, "D", 2, *ORDER), 58) == ["5 Bye"] and client.numbers.next_in == 2
    assert client.wait() is None and client.closes == ["Bye"]
    client.connection.send("8", b"", client.now)
    assert not client.read() and client.numbers.next_out == 4


def test_a_dictionary_extends_session_messages_and_writes_xml():
    fields = {553: Field("Username", "STRING", {"<": "1 & 2"})}
    root = fromstring(Dictionary(fields, {"A": Layout("Logon", (553,))}).as_xml())
    required = root.findall("messages/message[@msgtype='A']/field[@required='Y']")
    assert [each.get("name") for each in required] == ["EncryptMethod", "HeartBtInt", "Username"]
    assert root.find("fields/field/value").attrib == {"enum": "<", "description": "VALUE_1_2"}
