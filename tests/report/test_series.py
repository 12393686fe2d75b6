from hypothesis import given
from hypothesis import strategies as st

from nmsim import Market
from nmsim.report import contents
from nmsim.report.series import thinned
from report.runs import reported


@given(st.lists(st.tuples(st.integers(0, 999), st.none() | st.integers(1, 99)), min_size=1))
def test_thinning_keeps_the_ends_the_extremes_and_a_gap(points):
    points.sort(key=lambda point: point[0])
    kept = [points[at] for at in thinned(points, 9)]
    assert len(kept) <= 9
    assert (kept[0], kept[-1]) == (points[0], points[-1])
    before, after = ({price for _, price in each} for each in (points, kept))
    assert (None in before) == (None in after)
    for extreme in (min, max):
        assert extreme(before - {None}, default=0) == extreme(after - {None}, default=0)


def test_a_spike_survives_and_a_named_symbol_is_whole(tmp_path, monkeypatch):
    market = Market("ABC")
    for step in range(300):
        market.quote("NASDAQ", "10.40" if step == 137 else f"10.0{step % 7}", "10.50")
    market.save(tmp_path / "run")
    monkeypatch.setattr(contents, "MOST_POINTS", 100)

    def bids(*options):
        (sheet,) = reported(tmp_path / "run", tmp_path / "page.html", *options)["symbols"]
        return sheet["prices"]["nbbo"]["bid"]["prices"]

    thin = bids()
    assert len(thin) <= 40
    assert 10_400_000 in thin
    assert len(bids("--symbol", "ABC")) == 300
