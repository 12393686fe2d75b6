"""`nmsim audit` and `nmsim explain` as a user runs them, on good folders and bad."""

import json
import shutil

import pyarrow.parquet as pq
import pytest
from click.testing import CliRunner

from audit.doctoring import quoted
from nmsim import InputError, Market
from nmsim.cli import main


def nmsim(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def market():
    market = quoted("G3")
    market.order("h", "BZX", "sell", 200, "10.05", hidden=True)
    market.order("h2", "BZX", "sell", 100, "10.05", hidden=True)
    market.order("b", "BZX", "buy", 300, "10.05", tif="ioc")
    return market


@pytest.fixture
def folder(market, tmp_path):
    market.save(tmp_path / "run")
    return tmp_path / "run"


def test_a_clean_run_exits_0(folder):
    result = nmsim("audit", folder)
    assert result.exit_code == 0 and result.output.endswith("clean\n")


def test_findings_exit_1_in_words_or_json(market, tmp_path):
    market.order("i", "BZX", "buy", 100, "10.05", tif="ioc", iso="trade_at")
    market.save(tmp_path)
    words, as_json = nmsim("audit", tmp_path), nmsim("audit", tmp_path, "--json")
    assert words.exit_code == as_json.exit_code == 1
    assert "PILOT-5 false_trade_at_iso, against the user" in words.output
    report = json.loads(as_json.output)
    (finding,) = report["findings"]
    assert (report["clean"], finding["orders"], finding["quote"]["price"]) == (
        False,
        ["i"],
        "10.05",
    )


def rewrite(folder, change):
    path = folder / "orders/part-00000.parquet"
    pq.write_table(change(pq.read_table(path)), path)


def drop_key(folder, key):
    summary = json.loads((folder / "summary.json").read_text())
    del summary[key]
    (folder / "summary.json").write_text(json.dumps(summary))


@pytest.mark.parametrize("command", [["audit"], ["explain", "b"]], ids=["audit", "explain"])
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (shutil.rmtree, "is not a run folder"),
        (lambda run: shutil.rmtree(run / "quotes"), "has no quotes table"),
        (lambda run: (run / "trades/part-00000.parquet").write_text("?"), "parquet is damaged"),
        (lambda run: rewrite(run, lambda rows: rows[1:]), "and the summary says"),
        (lambda run: rewrite(run, lambda rows: rows.drop(["seen"])), "no column seen"),
        (lambda run: drop_key(run, "symbols"), "does not list the symbols"),
        (lambda run: drop_key(run, "venues"), "it has no 'venues'"),
    ],
)
def test_a_bad_folder_exits_2(folder, command, spoil, words):
    spoil(folder)
    result = nmsim(command[0], folder, *command[1:])
    assert result.exit_code == 2 and words in result.output


@pytest.mark.parametrize("window", ["soon", "2s"])
def test_a_bad_window_exits_2(folder, window):
    result = nmsim("audit", folder, "--iso-window", window)
    assert result.exit_code == 2 and "window" in result.output


def test_explain_says_why_a_trade_did_not_happen(folder):
    title, knows, accepted, passed, cancelled, outcome = nmsim(
        "explain", folder, "b"
    ).output.splitlines()
    assert title.startswith("b in ABC (group G3)")
    assert knows.endswith("BZX     knows: NASDAQ 100 at 10.00 x 100 at 10.05")
    assert accepted.endswith("b: accepted: buy 300 at 10.05, IOC")
    assert passed.endswith("300 hidden at 10.05 passed over: NASDAQ shows 100 there, PILOT-3")
    assert "cancelled" in cancelled and outcome.startswith("b is cancelled: 0 of 300 filled")


@pytest.mark.parametrize("id", ["h", "h2"])
def test_each_resting_order_hears_that_it_was_passed_over(market, id):
    assert f"{id}: not taken by b: 300 hidden at 10.05 passed over" in market.explain(id)


def test_explain_follows_children_and_gives_each_nodes_own_view():
    market = quoted()
    market.order("s", "BZX", "sell", 100, "10.06")
    market.latency("SIP", "ROUTER", "5ms")
    with market.together():
        market.quote("NASDAQ", "10.00", "10.07")
        market.wait("1ms")
        market.order("p", "ROUTER", "buy", 200, "10.06", tif="ioc")
    story = market.explain("p")
    assert "ROUTER  knows: BZX no bid x 100 at 10.06; NASDAQ 100 at 10.00 x 100 at 10.05" in story
    assert "BZX     knows: NASDAQ 100 at 10.00 x 100 at 10.07" in story
    assert "p/2: filled 100 at 10.06 on BZX" in story and "100 came back from NASDAQ" in story
    assert market.explain("p/2") == story


def test_explain_tells_of_a_halt_and_a_refused_request():
    market = quoted()
    market.order("b", "NYSE", "buy", 100, "10.00")
    market.halt()
    market.replace("b", price="10.001")
    story = market.explain("b")
    assert "the stock is halted (ORDER-6)" in story and "b: replace rejected" in story


def test_an_unknown_id_gets_a_suggestion(folder):
    result = nmsim("explain", folder, "h22")
    assert result.exit_code == 2 and "no order 'h22'; did you mean h2" in result.output


def test_a_bare_id_finds_a_teams_order_unless_two_teams_have_it():
    market = quoted()
    market.order("red:a", "BZX", "buy", 100, "10.00")
    assert market.explain("a").startswith("red:a in ABC")
    market.order("blue:a", "BZX", "buy", 100, "10.00")
    with pytest.raises(InputError, match="could be blue:a or red:a"):
        market.explain("a")


def test_an_id_in_two_symbols_needs_its_symbol(doctor):
    market = Market(["ABC", "XYZ"])
    market.order("a", "BZX", "buy", 100, "10.00", symbol="ABC")
    market.order("x", "BZX", "buy", 100, "10.00", symbol="XYZ")
    folder = doctor(market).change("orders", {"order": "x"}, order="a").folder
    assert "ABC, XYZ; choose with --symbol" in nmsim("explain", folder, "a").output
    assert nmsim("explain", folder, "a", "--symbol", "XYZ").output.startswith("a in XYZ")
    assert "has no symbol Q" in nmsim("explain", folder, "a", "--symbol", "Q").output


def test_nothing_can_be_audited_inside_together(market):
    with market.together(), pytest.raises(InputError, match="after the block"):
        market.audit()
