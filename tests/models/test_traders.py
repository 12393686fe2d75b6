"""What a trader would expect of the market that a model's traders make."""

import re
from pathlib import Path

import pytest

from models.days import ROOT, as_json, day_of, quiet_model
from nmsim.audit import audit
from nmsim.jobs.models.impact import impacts
from nmsim.jobs.models.trial import on_a_model
from nmsim.traders.draws import Draws
from nmsim.traders.value import Value
from nmsim_core.model.prices import PENNY
from nmsim_core.model.times import HOUR, MINUTE, SECOND
from replay.running import Run

EXAMPLES = ROOT / "examples"


def test_no_trader_knows_the_group():
    for file in (ROOT / "nmsim" / "traders").glob("*.py"):
        assert not re.search(r"\.group\b|\bG[123]\b|GROUPS|in_nickels", file.read_text()), file


def test_a_day_is_whole_and_clean(small_day):
    trades = small_day.rows("trades", "time venue conditions")
    assert trades[0][0].startswith("2016-11-01 09:30") and "O" in trades[0][2]
    assert trades[-1][0].startswith("2016-11-01 16:00") and "6" in trades[-1][2]
    assert {"TRF", "NYSE", "NASDAQ", "BYX"} <= {venue for _, venue, _ in trades}
    assert "rejected" not in {event for (event,) in small_day.rows("orders", "event")}
    assert audit(small_day.folder).clean


def test_the_digest_depends_on_the_seed_and_not_on_workers():
    words = ["simulate", "--model", quiet_model("ABC", "DEF", "GHI"), "--force"]
    together = Run(*words)
    alone = Run(*words, "--symbols=def", out="alone")
    assert [row for row in together.rows("trades", "symbol time qty") if row[0] == "DEF"] == (
        alone.rows("trades", "symbol time qty")
    )
    assert together.digest == Run(*words, "--workers=2").digest != Run(*words, "--seed=2").digest


@pytest.mark.parametrize("shared", [False, True])
def test_a_strategy_that_only_watches_changes_nothing(shared):
    Path(f"idle_{shared}.py").write_text(
        f"import nmsim\nclass Idle(nmsim.Strategy, shared={shared}): pass"
    )
    words = ["simulate", "--model", quiet_model("ABC", "DEF"), "--force"]
    assert Run(*words).digest == Run(*words, f"--strategy=idle_{shared}.py:Idle").digest


@pytest.mark.parametrize("latency", ["{default: 200us, jitter: 90us}", "{default: 3ms}"])
def test_other_latencies_leave_it_clean(latency):
    Path("cluster.yaml").write_text(f"latency: {latency}")
    run = Run("simulate", "--model", quiet_model("ABC"), "--cluster=cluster.yaml", "--group=G3")
    assert audit(run.folder).clean and run.summary["rows"]["trades"] > 300


def test_a_parents_cost_rises_concavely_and_part_of_its_impact_lasts():
    small, medium, large = impacts(day_of(), [2_000, 16_000, 128_000], seeds=3)
    assert 0 < small.cost < medium.cost < large.cost and large.filled > 0.99
    assert (large.cost - medium.cost) / 112_000 < (medium.cost - small.cost) / 14_000
    assert 0.25 * large.at_end < large.later < large.at_end


def test_a_buyer_who_lifts_every_offer_pays_more_and_more():
    trial = on_a_model(day_of("large"), 11 * HOUR, True)
    first = trial.state.nbbo.ask
    for _ in range(600):
        trial.send("ROUTER", 10_000, trial.state.nbbo.ask, tif="ioc")
        trial.session.advance(trial.session.now + SECOND // 10)
    assert trial.shortfall(first) / trial.filled() > 10 * PENNY


def test_buying_slowly_and_selling_quickly_loses_money():
    """Without news, and with no spread to pay, which is the kindest case."""
    value, now, paid = Value(Draws(""), 100_000_000, 0.05, 100, 1_000_000, 2), 0, 0.0
    for wait, shares in [(10 * SECOND, 200)] * 2_000 + [(0, -200)] * 2_000:
        now += wait
        value.press(now, shares // 2)
        paid += shares * value.fair
        value.press(now, shares // 2)
    assert paid > 0


def test_a_large_bid_through_the_value_is_not_filled_for_nothing():
    trial = on_a_model(day_of(), 11 * HOUR, True)
    price = trial.state.nbbo.ask + 2 * PENNY
    trial.send("BZX", 1_000_000, price, slide="multiple")
    trial.session.advance(trial.session.now + MINUTE)
    assert 1_000 < trial.filled() < 100_000 and trial.state.nbbo.bid >= price


def test_a_user_cannot_take_a_traders_id():
    trial = on_a_model(day_of(), 11 * HOUR, True)
    session, heard = trial.session, []
    session.listeners.append(lambda _, events: heard.extend(events))
    session.submit(session.parser.order("sim:SMALL-1", "BZX", "buy", 100, "1.00", None, {}))
    trial.await_answers()
    mine = [each.event for each in heard if getattr(each, "order", "") == "sim:SMALL-1"]
    assert mine == ["duplicate_rejected"]


def test_makers_fade_so_an_equalising_router_fills_more():
    words = ["simulate", "--model", quiet_model("ABC"), "--param=every=2m"]
    words.append(f"--strategy={EXAMPLES}/sweeper.py:Sweeper")
    equalising, folders = f"--router={EXAMPLES}/equalising_router.py:Equalising", []
    for name, router in (("plain", []), ("equal", [equalising])):
        for seed in range(3):
            folders.append(Run(*words, *router, "--seed", seed, out=f"{name}{seed}").folder)
    _, equal = as_json("compare", *folders)["samples"]
    assert equal["label"] == "router Equalising"
    assert equal["differences"]["fill_rate"]["low"] > 0
