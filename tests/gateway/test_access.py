"""Tokens, rights, TLS, and the standard services."""

import re
import shutil
import subprocess

import pytest
from google.protobuf import descriptor_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2, reflection_pb2_grpc

from gateway.harness import command, refused, resting
from nmsim import InputError
from nmsim.client import Client
from nmsim.gateway.access import Access
from nmsim.v1 import control_pb2, market_data_pb2, trading_pb2

RED, BLUE = "red-token-for-the-tests", "blue-token-for-the-tests"
METHODS = [
    method
    for module in (trading_pb2, market_data_pb2, control_pb2)
    for service in module.DESCRIPTOR.services_by_name.values()
    for method in service.methods
]


@pytest.fixture
def tokens(tmp_path):
    path = tmp_path / "tokens.yaml"
    path.write_text(f"teams:\n  red: {{token: {RED}, control: true}}\n  blue: {{token: {BLUE}}}\n")
    return str(path)


def test_every_call_needs_a_token(serve, tokens):
    channel = serve(tokens=tokens).channel()
    for header in ("", f"Bearer {RED}x", RED):
        for method in METHODS:
            call = channel.stream_stream(f"/{method.containing_service.full_name}/{method.name}")
            with refused("UNAUTHENTICATED", "Bearer TOKEN"):
                next(call(iter([b""]), metadata=[("authorization", header)]))


def test_control_is_a_separate_right(serve, tokens):
    server = serve(tokens=tokens)
    channel, before = server.channel(), server.client(token=BLUE).clock()
    for method in control_pb2.DESCRIPTOR.services_by_name["ControlService"].methods:
        if method.name != "GetClock":
            call = channel.unary_unary(f"/nmsim.v1.ControlService/{method.name}")
            with refused("PERMISSION_DENIED", "team blue"):
                call(b"", metadata=[("authorization", f"Bearer {BLUE}")])
    assert server.client(token=RED).wait("1s").time > before.time


def test_no_team_sees_or_touches_the_orders_of_another(serve, tokens):
    server = serve(tokens=tokens)
    red, blue = server.client(token=RED), server.client(token=BLUE, team="red")
    red.send(resting("a"))
    assert blue.orders(all=True) == {} and blue.mass_cancel() == []
    for id in ("a", "red:a"):
        assert blue.cancel(id)[0].reason == blue.replace(id, 1)[0].reason == "no order has that id"
    assert blue.send(resting("a"))[0].event == "accepted"
    assert red.orders()["a"].number == 1 and red.snapshot().nbbo.bid_size == 200


def test_the_unnamed_team_cannot_spell_the_id_of_another(server, client):
    red = server.client(team="red")
    red.send(resting("a"))
    assert client.cancel("red:a")[0].event == "cancel_rejected"
    assert client.send(resting(["red:a"]))[0].order == "red:a"
    assert red.orders(all=True)["a"].number == 1
    with refused("INVALID_ARGUMENT", "nmsim-team"):
        server.client(team="sim").orders()


@pytest.mark.parametrize(("seller", "fate"), [("red", "cancelled"), ("blue", "filled")])
def test_self_trade_prevention_stays_within_a_team(server, seller, fate):
    red, words = server.client(team="red"), {"mpid": "SAME", "stp": "cancel_oldest"}
    assert red.order("b", "BZX", "buy", 100, "10.00", **words)[0].instructions == words
    server.client(team=seller).order("s", "BZX", "sell", 100, "10.00", **words)
    assert red.orders(all=True)["b"].status == fate


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("teams: {}", ":1: teams: there must be from 1"),
        ("teams:\n  red: {token: short}", ":2: token: use 16 or more"),
        (f"teams:\n  a: {{token: {RED}}}\n  b: {{token: {RED}}}", ":3: token: another team"),
        (f"teams:\n  a b: {{token: {RED}}}", "a team's name is"),
        (f"teams:\n  a: {{token: {RED}, contrl: true}}", "did you mean control"),
    ],
)
def test_a_bad_tokens_file_is_refused_without_showing_a_token(tmp_path, text, words):
    (tmp_path / "tokens.yaml").write_text(text)
    with pytest.raises(InputError) as caught:
        Access(str(tmp_path / "tokens.yaml"))
    assert words in str(caught.value) and RED not in str(caught.value)


def test_a_token_with_its_line_end_is_refused_by_the_client():
    with pytest.raises(InputError, match="token: "):
        Client(token=RED + "\n")


def test_it_will_not_go_beyond_loopback_without_tokens(serve, monkeypatch):
    def bind(*_):
        pytest.fail("it got as far as binding")

    monkeypatch.setattr("nmsim.gateway.server._check_free", bind)
    for host in ("0.0.0.0", "::", "", "192.0.2.1", "example.invalid"):
        with pytest.raises(InputError, match="needs --tokens"):
            serve(host=host)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_tls(spawn, serve, tokens, tmp_path):
    certificate, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=nmsim"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*make.split(), *names], check=True, capture_output=True)
    server = spawn("--tokens", tokens, "--tls-cert", certificate, "--tls-key", key)
    assert server.client(token=RED, tls=certificate).orders() == {}
    for tls in (False, True):
        with Client(server.address, tls=tls, reconnect_for=0) as client, refused("UNAVAILABLE"):
            client.orders()
    result = command("watch", "ABC", "--address", server.address, "--tls-ca", certificate)
    assert result.returncode == 2 and "needs a team's token" in result.stderr
    with pytest.raises(InputError, match="not a PEM certificate and its key"):
        serve(tls=(str(key), str(certificate)))


def test_a_port_in_use_is_refused(serve, server):
    with pytest.raises(InputError, match=f"cannot listen on {server.address}"):
        serve(port=int(server.address.partition(":")[2]))


def test_health_and_reflection_need_no_token(serve, tokens):
    channel = serve(tokens=tokens).channel()
    services = {method.containing_service.full_name for method in METHODS}
    health = health_pb2_grpc.HealthStub(channel)
    for service in ("", *services):
        answer = health.Check(health_pb2.HealthCheckRequest(service=service))
        assert answer.status == answer.SERVING
    questions = [{"list_services": ""}, {"file_containing_symbol": "nmsim.v1.TradingService"}]
    listed, found = reflection_pb2_grpc.ServerReflectionStub(channel).ServerReflectionInfo(
        reflection_pb2.ServerReflectionRequest(**each) for each in questions
    )
    assert {each.name for each in listed.list_services_response.service} > services
    file = found.file_descriptor_response.file_descriptor_proto[0]
    assert descriptor_pb2.FileDescriptorProto.FromString(file).name == "nmsim/v1/trading.proto"


def test_metrics(spawn, tmp_path):
    server = spawn("--symbols", "ABC", "--metrics-port", 0, "--journal", tmp_path / "journal")
    client = server.client(team="red")
    client.send(resting("abc").cancel("a"))
    with refused("INVALID_ARGUMENT"):
        client.down("MOON")
    values = server.metrics()
    assert values['nmsim_commands_total{team="red"}'] == 4
    assert values['nmsim_reports_total{team="red"}'] == 4
    assert values['nmsim_open_orders{team="red"}'] == 2
    assert values['nmsim_refusals_total{code="INVALID_ARGUMENT"}'] == 1
    assert values["nmsim_journal_bytes_total"] > 0 and values["nmsim_clock_seconds"] >= 36_000


def test_a_certificate_that_cannot_be_read_is_a_bad_argument(tmp_path):
    for path in (tmp_path / "missing.pem", tmp_path):
        with pytest.raises(InputError, match=f"tls: {re.escape(str(path))}: "):
            Client("127.0.0.1:0", tls=path)
