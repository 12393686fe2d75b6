"""Risk limits, and the operator's commands."""

import json
import signal
from decimal import Decimal

import pytest

from gateway.harness import Stream, command, eventually, refused, resting, take
from nmsim import InputError, Symbol
from nmsim.audit import audit
from nmsim.client import Batch
from nmsim.client.admin import AdminClient
from nmsim.gateway.risk_file import RiskFile
from nmsim.v1 import admin_pb2, admin_pb2_grpc
from replay.running import nmsim

TOKENS = {name: name * 16 for name in ("red", "blue", "desk", "ops")}
RIGHTS = {"desk": ", control: true", "ops": ", operator: true"}


def write_tokens(path, names=TOKENS):
    lines = [f"  {name}: {{token: {TOKENS[name]}{RIGHTS.get(name, '')}}}" for name in names]
    path.write_text("\n".join(["teams:", *lines]))
    return str(path)


@pytest.fixture
def limited(serve, tmp_path):
    def start(limits, symbols="ABC", **more):
        (tmp_path / "risk.yaml").write_text(f"teams: {{red: {{{limits}}}}}")
        server = serve(symbols, risk=str(tmp_path / "risk.yaml"), **more)
        client = server.client(team="red")
        if symbols == "ABC":
            client.quote("NASDAQ", "10.00", "10.10")
        return server, client

    return start


def rule(reports):
    return reports[-1].rule if "rejected" in reports[-1].event else "passed"


@pytest.mark.parametrize(
    ("limits", "side", "qty", "price", "expected"),
    [
        ("order_qty: 500", "buy", 500, "10.00", "passed"),
        ("order_qty: 500", "buy", 501, "10.00", "RISK-1"),
        ("order_value: 5000", "buy", 500, "10.00", "passed"),
        ("order_value: 5000", "buy", 500, "10.01", "RISK-2"),
        ("order_value: 5000", "buy", 500, None, "RISK-2"),
        ("order_value: 5000", "sell", 501, "0.01", "RISK-2"),
        ("distance: 10%", "buy", 100, "11.11", "passed"),
        ("distance: 10%", "buy", 100, "11.12", "RISK-3"),
        ("distance: 10%", "sell", 100, "8.99", "RISK-3"),
        ("distance: 10%", "sell", 999_999_999, "1000000", "RISK-3"),
        ("position: 500", "sell_short", 501, "10.10", "RISK-4"),
        ("exposure: 5000", "sell", 500, "10.10", "RISK-5"),
    ],
)
def test_one_order(limited, limits, side, qty, price, expected):
    server, red = limited(limits)
    words = {} if price else {"type": "market"}
    assert rule(red.order("a", "BZX", side, qty, price, **words)) == expected
    assert (
        rule(server.client(team="blue").order("a", "EDGA", side, qty, price, **words)) == "passed"
    )


@pytest.mark.parametrize(
    ("limits", "id"), [("position: 500", "RISK-4"), ("exposure: 5100", "RISK-5")]
)
def test_fills_open_orders_and_replaces_all_count(limited, limits, id):
    _, red = limited(limits)
    red.order("held", "NASDAQ", "buy", 100, "10.10", tif="ioc")
    red.quote("NASDAQ", "10.00", "10.10")
    reports = red.send(resting("abcde"))  # none has been answered when the last is checked
    assert {each.order: each.rule for each in reports if each.status == "rejected"} == {"e": id}
    assert rule(red.replace("a", 200)) == id and red.orders()["a"].qty == 100
    assert rule(red.order("out", "BZX", "sell", 600, "10.15")) == "passed"
    red.send(Batch().cancel("b").cancel("out"))
    reports = red.send(Batch().replace("a", 200).order("f", "BZX", "buy", 100, "10.00"))
    assert {each.order: each.rule for each in reports} == {"a": None, "f": id}
    red.replace("a", 100)
    assert rule(red.order("g", "BZX", "buy", 100, "10.00")) == "passed"


@pytest.mark.parametrize(
    ("limits", "id"), [("order_value: 10000", "RISK-2"), ("distance: 9%", "RISK-3")]
)
def test_discretion_counts(limited, limits, id):
    _, red = limited(limits)
    assert rule(red.order("a", "BZX", "buy", 900, "10.00", discretion="500")) == id


def test_replaces_do_not_make_a_sale_worth_less_than_the_bid(limited):
    _, red = limited("order_value: 10000")
    red.order("s", "NYSE", "sell", 100, "0.01", tif="close")
    assert [rule(red.replace("s", qty)) for qty in (200, 400_000)] == ["passed", "RISK-2"]


def test_a_contract_is_a_hundred_shares_and_no_price_is_no_excuse(limited):
    _, red = limited("order_value: 1000", [Symbol("OPT", kind="option")])
    assert rule(red.order("a", "BZX_OPT", "buy", 10, "1.00")) == "passed"
    assert rule(red.order("b", "BZX_OPT", "buy", 11, "1.00")) == "RISK-2"
    red.cancel("a")
    assert rule(red.order("c", "BZX_OPT", "buy", 1, type="market")) == "RISK-2"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("default: {order_size: 5}", "unknown key 'order_size'"),
        ("default: {distance: 0.05}", "not a percentage"),
        ("default: {position: 0}", "above zero"),
        ("default: {position: }", "position"),
        ("teams: {red: {exposure: lots}}", "exposure"),
        ("format: 2", "formats up to 1"),
    ],
)
def test_a_wrong_limit_is_named(tmp_path, text, words):
    (tmp_path / "risk.yaml").write_text(f"# limits\n{text}")
    with pytest.raises(InputError, match=f"risk.yaml:2: .*{words}"):
        RiskFile(str(tmp_path / "risk.yaml"))


def test_a_teams_own_limits_go_over_the_default(tmp_path):
    text = "default: {order_qty: 100, position: 900}\n"
    text += "teams: {red: {position: none, exposure: '2,000,000,000'}}"
    (tmp_path / "risk.yaml").write_text(text)
    limits = RiskFile(str(tmp_path / "risk.yaml"))
    assert limits.of("red") == {"order_qty": 100, "exposure": 2 * 10**15}
    assert limits.of("blue") == {"order_qty": 100, "position": 900}


def test_a_team_at_its_limits_or_stopped_disturbs_no_other(limited):
    def blues_reports(red_misbehaves):
        server, red = limited("order_qty: 100")
        blue, found = server.client(team="blue"), []
        with AdminClient(server.address) as admin:
            for n in range(6):
                if red_misbehaves:
                    red.order(f"big{n}", "BZX", "sell", 1000, "10.00")
                    red.order(f"far{n}", "BZX", "sell", 100, "10.50")
                    admin.set_kill_switch("red", n >= 2)
                blue.until(f"10:0{n + 1}:00")
                found += blue.order(f"b{n}", "ROUTER", "buy", 300, "10.05")
        return found, red.orders(all=True)

    (alone, _), (beside, reds) = blues_reports(False), blues_reports(True)
    assert alone == beside
    assert [reds[f"far{n}"].rule for n in range(6)] == ["ORDER-4"] * 3 + ["RISK-6"] * 3


def test_limits_and_the_switch_survive_a_kill_and_a_change_of_file(spawn, tmp_path):
    risk = tmp_path / "risk.yaml"
    risk.write_text("default: {order_qty: 100}")
    server = spawn("--symbols=XYZ", "--risk", risk, "--journal", tmp_path / "j", "--speed=0")
    red, blue, at = (
        server.client(team="red"),
        server.client(team="blue"),
        f"--address={server.address}",
    )
    assert rule(red.order("a", "BZX", "buy", 200, "10.00")) == "RISK-1"
    risk.write_text("default: {order_qty: 300}")
    server.process.send_signal(signal.SIGHUP)
    eventually(lambda: "limits again" in server.log.read_text())
    assert rule(red.order("b", "BZX", "buy", 200, "10.00")) == "passed"
    blue.order("a", "BZX", "buy", 100, "10.00")
    assert "cancels sent 1, still open 0" in nmsim("admin", "kill", "blue", at).stdout
    assert "did you mean blue" in nmsim("admin", "kill", "bleu", at).stderr
    before = red.orders(all=True)
    risk.write_text("default: {order_qty: 50}")
    server.restart()
    assert red.orders(all=True) == before
    assert rule(red.order("c", "BZX", "buy", 100, "10.00")) == "RISK-1"
    assert rule(blue.order("b", "BZX", "buy", 10, "10.00")) == "RISK-6"
    listed = nmsim("admin", "teams", at).stdout
    assert "blue, STOPPED" in listed and "XYZ: position 0, buying 200, selling 0" in listed
    teams = json.loads(nmsim("admin", "teams", at, "--json").stdout)["teams"]
    assert Decimal(teams[1]["exposure"]) == 2000 and teams[1]["limits"] == {"order_qty": "50"}
    nmsim("admin", "release", "blue", at)
    assert rule(blue.order("c", "BZX", "buy", 10, "10.00")) == "passed"
    assert "snapshots/00000001-2016-11-01.bin" in nmsim("admin", "snapshot", at).stdout
    assert command("replay", tmp_path / "j", "--out", tmp_path / "run").returncode == 0
    assert audit(tmp_path / "run").clean
    assert "RISK-1" in nmsim("explain", tmp_path / "run", "red:a").stdout


CALLS = {
    "ListTeams": {},
    "SetKillSwitch": {"team": "red"},
    "StreamDropCopy": {"from_start": True},
    "TakeSnapshot": {},
    "Reload": {},
}


@pytest.mark.parametrize(
    "name", admin_pb2.DESCRIPTOR.services_by_name["AdminService"].methods_by_name
)
def test_each_call_needs_the_operators_right(serve, tmp_path, name):
    server = serve(tokens=write_tokens(tmp_path / "tokens.yaml"), journal=str(tmp_path / "j"))
    server.client(token=TOKENS["red"]).send(resting("a"))
    method = getattr(admin_pb2_grpc.AdminServiceStub(server.channel()), name)

    def call(who):
        metadata = [("authorization", f"Bearer {TOKENS[who]}")] if who else []
        answer = method(getattr(admin_pb2, f"{name}Request")(**CALLS[name]), metadata=metadata)
        return next(answer) if name.startswith("Stream") else answer

    for who, code in (
        ("", "UNAUTHENTICATED"),
        ("red", "PERMISSION_DENIED"),
        ("desk", "PERMISSION_DENIED"),
    ):
        with refused(code):
            call(who)
    assert call("ops").DESCRIPTOR.name == f"{name}Response"


def test_the_drop_copy_has_every_teams_reports(serve):
    server = serve(snapshot_every=10)
    for n in range(30):
        server.client(team=f"t{n % 3}").order(f"o{n}", "BZX", "buy", 100, "10.00", tif="ioc")
    with AdminClient(server.address) as admin:
        copy = admin.drop_copy(from_start=True)
        found = [(team, report.number) for team, report in take(copy, 60)]
        assert sorted(found) == [(f"t{team}", n) for team in range(3) for n in range(1, 21)]
        server.client(team="new").send(resting("a"))
        team, report = next(copy)
    assert (team, report.order) == ("new", "a")


def test_a_revoked_tokens_streams_end_and_a_bad_file_changes_nothing(serve, tmp_path):
    file = tmp_path / "tokens.yaml"
    server = serve(tokens=write_tokens(file))
    red, blue = (server.client(token=TOKENS[name]) for name in ("red", "blue"))
    held = Stream(server.channel(), [("authorization", f"Bearer {TOKENS['red']}")])
    streams = [red.reports(), red.market_data(), blue.reports()]
    for client in (red, blue):
        client.send(resting("a"))
    for stream in streams:
        next(stream)
    with AdminClient(server.address, token=TOKENS["ops"]) as admin:
        file.write_text("teams: {}")
        with refused("INVALID_ARGUMENT", "tokens.yaml:1"):
            admin.reload()
        red.send(resting("b"))
        write_tokens(file, ["blue", "ops"])
        admin.reload()
    for stream in (*streams[:2], held.call):
        with refused("UNAUTHENTICATED", "revoked"):
            list(stream)
    with refused("UNAUTHENTICATED"):
        red.send(resting("c"))
    blue.send(resting("b"))
    assert next(streams[2]).order == "b"
