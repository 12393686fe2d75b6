from pathlib import Path

import pytest

from models.days import as_json, quiet_model, refused
from replay.running import Run, nmsim, quotes

WITHIN_30_PERCENT = (
    *("spread", "depth", "trades", "volume", "volatility"),
    *("off_exchange_share", "share_of_NYSE"),
)


def holds_up(figures):
    for key in WITHIN_30_PERCENT:
        assert figures[key]["simulated"] == pytest.approx(figures[key]["recorded"], rel=0.3), key
    assert abs(figures["autocorrelation"]["simulated"]) < 0.15
    assert figures["locked_or_crossed"]["simulated"] < 0.5


def test_a_simulated_day_can_be_fitted_again():
    day = Run("simulate", "--model", quiet_model("ABC"), out="day")
    result = nmsim("calibrate", day.folder, "-o", "fitted.yaml")
    assert result.exit_code == 0, result.stderr
    again = Run("simulate", "--model=fitted.yaml", "--seed=7")
    report = as_json("realism", again.folder, day.folder, "-o", "realism.html")
    holds_up(report["figures"])
    assert len(report["impact"]) == 3 and "Quoted spread" in Path("realism.html").read_text()
    assert "--force" in refused("calibrate", day.folder, "-o", "fitted.yaml")


def test_the_real_days_model_behaves_like_it(data):
    files = sorted(data.glob("taq/XXX_20180102_*"))
    real = Run("replay", *files, out="real")
    result = nmsim("calibrate", *files, "-o", "model.yaml")
    assert result.exit_code == 0 and "warning" not in result.stderr
    run = Run("simulate", "--model=model.yaml", "--seed=11")
    holds_up(as_json("realism", run.folder, real.folder, "--no-impact")["figures"])


def test_part_of_a_day_is_compared_with_the_same_part(small_day):
    morning = Run("replay", small_day.folder, "--to=11:00", out="morning")
    report = as_json("realism", small_day.folder, morning.folder, "--no-impact")
    trades = report["figures"]["trades"]
    assert trades["simulated"] == pytest.approx(trades["recorded"], abs=2)
    assert any("only from 09:30 to" in note for note in report["notes"])


@pytest.mark.parametrize(("date", "until"), [("2016-11-01", "11:00"), ("2016-11-25", "23:00")])
def test_a_morning_and_a_day_that_closes_early_are_fitted_as_they_are(date, until):
    text = Path(quiet_model("ABC")).read_text().replace("2016-11-01", date)
    Path("quiet.yaml").write_text(text.replace("orders: 450", "orders: 900"))
    day = Run("simulate", "--model=quiet.yaml", out="day")
    part = Run("replay", day.folder, "--to", until, out="part")
    result = nmsim("calibrate", day.folder, "--to", until, "-o", "fitted.yaml")
    assert ("minutes of the day" in result.stderr) == (until == "11:00")
    again = Run("simulate", "--model=fitted.yaml")
    figures = as_json("realism", again.folder, part.folder, "--no-impact")["figures"]
    assert figures["spread"]["simulated"] == pytest.approx(figures["spread"]["recorded"], rel=0.15)


def test_quotes_without_trades_are_refused():
    rows = [f"{hour}:00:00,Z,10.00,1,10.02,1,ABC" for hour in range(10, 16)]
    assert "0 trades on exchanges" in refused("calibrate", quotes(*rows), "-o", "model.yaml")
    assert not Path("model.yaml").exists()
