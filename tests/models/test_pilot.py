import math
import statistics

import pytest

from models.days import as_json, quiet_model, refused
from nmsim.audit import audit
from nmsim.report.intervals import difference
from replay.running import nmsim


def test_the_groups_differ_for_the_traders_own_reasons():
    result = nmsim("pilot", "--seeds=2", "--out=pilot")
    assert result.exit_code == 0 and "2 seeds" in result.stdout and "±" in result.stdout
    samples = as_json("compare", "pilot", "-o", "pilot.html")["samples"]
    assert [each["label"] for each in samples] == ["C", "G1", "G2", "G3"]
    control, *tests = (each["means"] for each in samples)
    for group in tests:
        assert group["quoted_spread"] > 5 > control["quoted_spread"]
        assert group["quoted_dollar_depth"] > 2 * control["quoted_dollar_depth"]
        assert group["inverted_share"] > control["inverted_share"]
    dark = [each["off_exchange_share"] for each in (tests[2], control, tests[1])]
    assert dark == sorted(dark)
    assert samples[1]["differences"]["quoted_spread"]["low"] > 0
    assert all(audit(f"pilot/{group}-1").clean for group in ("G1", "G2", "G3"))
    volatility = as_json("realism", "pilot/G1-1", "pilot/C-1", "--no-impact")["figures"][
        "volatility"
    ]
    assert volatility["simulated"] == pytest.approx(volatility["recorded"], rel=0.3)
    assert "--force" in refused("pilot", "--out=pilot")


def test_workers_give_the_same_experiment():
    words = ["pilot", "--model", quiet_model("ABC"), "--seeds=2"]
    tables = [nmsim(*words, "--out=a").stdout, nmsim(*words, "--out=b", "--workers=2").stdout]
    assert "Quoted spread" in tables[0] and tables[0].replace("wrote a", "wrote b") == tables[1]


def test_an_edition_without_the_pilot_is_refused():
    assert "has no pilot" in refused("pilot", "--edition=nms-2026", "--out=pilot")


def test_intervals_are_students():
    base, paired = {1: 1.0, 2: 5.0, 3: 9.0}, {1: 2.0, 2: 7.0, 3: 12.0}
    assert difference(paired, base) == pytest.approx((2, 4.303 / math.sqrt(3)))
    apart = {seed + 3: value + 1 for seed, value in base.items()}
    margin = 2.776 * math.sqrt(2 * statistics.variance(base.values()) / 3)
    assert difference(apart, base) == pytest.approx((1, margin))
    assert difference({1: 2.0}, base) == (-3, None)
