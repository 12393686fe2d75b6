import contextlib
import ssl
import subprocess

import pytest

from gateway.fix.harness import Peer, column, connect
from nmsim.fix import session

TOKENS = """teams:
  red: {token: red-token-0123456789, fix: [{sender: RED1, password: red-password}]}
"""


def test_with_tokens_a_session_must_be_listed(serve, log_on, tmp_path):
    (tmp_path / "tokens.yaml").write_text(TOKENS)
    market = serve(fix_port=0, tokens=str(tmp_path / "tokens.yaml"))
    for sender, password in (("RED1", None), ("RED1", "wrong"), ("red", "red-password")):
        assert log_on(market, sender=sender, more={554: password}).answer[35] == "5"
    log_on(market, sender="RED1", more={554: "red-password"}).order("a")
    assert list(market.client(token="red-token-0123456789").orders()) == ["a"]


def test_tls(serve, tmp_path):
    certificate, key = str(tmp_path / "cert.pem"), str(tmp_path / "key.pem")
    make = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost"
    subprocess.run([*make.split(), "-keyout", key, "-out", certificate], check=True)
    market = serve(fix_port=0, tls=(certificate, key))
    context = ssl.create_default_context(cafile=certificate)
    with context.wrap_socket(connect(market.fix_address), server_hostname="localhost") as secure:
        peer = Peer(secure, "firm", "BATS")
        assert peer.logon()[35] == "A" and column(peer.order("a"), 39) == ["0"]


@pytest.mark.parametrize(
    "data",
    [b"", b"GET / HTTP/1.1\r\n\r\n", b"8=FIX.4.2\x019=99999999\x01", b"8=FIX.4.2\x019=60\x0135=D"],
    ids=["silent", "garbled", "oversized", "unfinished"],
)
@pytest.mark.parametrize("logged_on", [False, True])
def test_a_bad_connection_is_dropped_and_others_go_on(market, log_on, monkeypatch, data, logged_on):
    good = log_on(market)
    monkeypatch.setattr(session, "LOGON_WAIT", 60 if logged_on else 0.2)
    monkeypatch.setattr(session, "MESSAGE_WAIT", 0.2)
    with connect(market.fix_address) as bad, contextlib.suppress(ConnectionError):
        if logged_on:
            peer = Peer(bad, "bad", "XNYS")
            peer.send("A", {98: 0, 108: 1})
        bad.sendall(data)
        while bad.recv(4096):  # a connection that is kept ends in a timeout
            pass
    assert column(good.order("a"), 39) == ["0"]


def test_a_second_logon_does_not_displace_the_first(market, log_on):
    first = log_on(market)
    with pytest.raises(ConnectionError):
        log_on(market)
    assert column(first.order("a"), 39) == ["0"]
