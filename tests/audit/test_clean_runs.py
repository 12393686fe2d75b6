"""What the engine does rightly draws no finding."""

import pytest
from click.testing import CliRunner

from nmsim.audit import audit
from nmsim.cli import main
from nmsim.scenario.file import load_scenario
from nmsim.scenario.player import play
from rules.files import CASE_FILES, EXAMPLE_FILES

SCENARIOS = CASE_FILES | EXAMPLE_FILES
ORDERS = """
- until: "09:35:00"
- order: {id: sweep, venue: ROUTER, side: buy, qty: 3000, price: 170.00, tif: ioc}
- order: {id: mid, venue: BZX, side: buy, qty: 5000, type: midpoint_peg}
- order: {id: peg, venue: EDGA, side: sell, qty: 5000, type: primary_peg}
- until: "09:45:00"
- order: {id: routed, venue: BZX, side: sell, qty: 4000, price: 150.00, route: true, tif: ioc}
- order: {id: unswept, venue: BZX, side: buy, qty: 100, price: 170.00, iso: iso, tif: ioc}
"""


@pytest.mark.parametrize("name", SCENARIOS)
def test_no_scenario_gives_a_finding_against_a_venue_or_the_router(name):
    result = play(load_scenario(str(SCENARIOS[name]))).market.audit()
    assert [
        str(each) for each in result.findings + result.flickering if each.against != "user"
    ] == []


@pytest.mark.parametrize("since", [[], ["--from", "09:40:00"]], ids=["whole", "from mid-day"])
def test_a_replay_is_judged_only_on_its_users_orders(data, tmp_path, since):
    quotes = data / "taq/XXX_20180102_quotes.csv.gz"
    (tmp_path / "orders.yaml").write_text(ORDERS)
    options = ["--group", "G3", "--orders", str(tmp_path / "orders.yaml"), "--to", "09:50:00"]
    command = ["replay", str(quotes), *options, *since, "--out", str(tmp_path / "run")]
    assert CliRunner().invoke(main, command).exit_code == 0
    result = audit(tmp_path / "run")
    assert [(each.kind, each.orders) for each in result.findings] == [("false_iso", ("unswept",))]
    assert result.checked["trades"] > 10


def test_the_result_does_not_depend_on_how_the_rows_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr("nmsim.tables.writer._EVENTS_A_ROW_GROUP", 700)
    command = ["simulate", "--symbols", "3", "--events", "3000", "--stress", "--out", str(tmp_path)]
    assert CliRunner().invoke(main, command).exit_code == 0
    at_once = audit(tmp_path)
    assert at_once.races
    monkeypatch.setattr("nmsim.audit.rows._ROWS_A_BATCH", 7)
    monkeypatch.setattr("nmsim.tables.reading._ROWS_HELD", 500)
    assert audit(tmp_path) == at_once
