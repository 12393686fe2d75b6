import pytest

from simulation.pairs import Episode, offered


@pytest.mark.parametrize(("venue", "group"), [("BZX", "none"), ("BZX", "G3"), ("EDGA", "G3")])
def test_stops_among_other_orders_audit_clean(venue, group):
    elected = 0
    others = [each for each in offered(venue, group) if "iso" not in each]  # their marks are false
    for seed, other in enumerate(others * 2):
        episode = Episode(venue, group, seed)
        market = episode.open_market()
        for verb, words in episode.steps("stop", other):
            reports = getattr(market, verb)(**words).reports
            elected += sum(each.event == "elected" for each in reports)
        assert market.audit().findings == [], (seed, other)
    assert elected >= 5
