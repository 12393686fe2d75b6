"""`--strategy`: what it is told, when, and how it fails."""

import pytest

from replay.running import quotes, refusal, replay, save

DIARIST = """
from nmsim import Strategy

class Diarist(Strategy):
    def note(self, *words):
        print("diary", self.symbol, self.time, *words)

    def on_start(self):
        self.note("start", self.nbbo.ask)
        self.set_timer("5s", "tick")

    def on_quote(self, venue, quote):
        self.note("quote", venue, quote.ask_size)
        if quote.ask_size == 300:
            self.order("take", venue, "buy", 100, self.nbbo.ask, tif="ioc")

    def on_report(self, report):
        self.note(report.event, self.position)

    def on_trade(self, trade):
        self.note("trade", trade.qty)

    def on_timer(self, name):
        self.note(name)
"""
LINKS = """
latency:
  default: 1ms
  links: [{from: CLIENT, latency: 20ms}, {to: CLIENT, latency: 300ms}]
"""


def diary(*words):
    save("diarist.py", DIARIST)
    run = replay(*words, "--strategy", "diarist:Diarist", "--to", "10:01")
    lines = (line.split() for line in run.stdout.splitlines() if line.startswith("diary"))
    return [" ".join([symbol, time[6:12], *rest]) for _, symbol, time, *rest in lines]


def test_a_strategy_hears_and_acts_a_link_late():
    file = quotes("10:00:00,Z,10.00,1,10.05,3,ABC")
    assert diary(file, "--cluster", save("cluster.yaml", LINKS)) == [
        "ABC 00.000 start None",
        "ABC 00.300 quote BZX 300",
        "ABC 00.620 accepted 0",
        "ABC 00.620 fill 100",
        "ABC 00.621 trade 100",
        "ABC 00.621 quote BZX 200",
        "ABC 05.000 tick",
    ]


def test_a_slow_strategy_misses_a_quote_that_has_gone():
    file = quotes("10:00:00,Z,10.00,1,10.05,3,ABC", "10:00:00.1,Z,10.00,1,10.06,1,ABC")
    assert "ABC 00.000 fill 100" in diary(file)
    assert "ABC 00.620 cancelled 0" in diary(file, "--cluster", save("cluster.yaml", LINKS))


def test_each_symbols_strategy_starts_at_from_knowing_the_nbbo():
    file = quotes(
        "09:50:00,Z,10.00,1,10.05,3,ABC",
        "09:50:00,Z,20.00,1,20.05,3,DEF",
        "10:00:09,N,10.00,1,10.05,1,ABC",
    )
    assert diary(file, "--from", "10:00") == [
        "ABC 00.000 start 10.05",
        "ABC 05.000 tick",
        "ABC 09.000 quote NYSE 100",
        "DEF 00.000 start 20.05",
        "DEF 05.000 tick",
    ]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("def on_start(self): 1 / 0", "ABC at 10:00:00.000000000: ZeroDivisionError"),
        ("def on_start(self): self.order('a', 'BATS', 'buy', 1, 1)", "unknown venue 'BATS'"),
        ("def on_start(self): self.set_timer(5)", "is not a duration"),
        ("def __init__(self): self.symbol = 1", "AttributeError"),
        ("def on_start(self): raise SystemExit(0)", "ABC at 10:00:00.000000000: SystemExit"),
        ("def __init__(self): raise SystemExit", "ABC: SystemExit"),
        ("raise SystemExit(0)", "--strategy: SystemExit"),
        ("size = undefined", "--strategy: NameError"),
    ],
)
def test_a_failure_names_the_users_line(body, cause):
    save("broken.py", f"from nmsim import Strategy\nclass Broken(Strategy):\n    {body}\n")
    message = refusal(quotes("10:00:00,Z,10.00,1,10.05,3,ABC"), "--strategy", "broken:Broken")
    assert cause in message and "broken.py:3" in message and "scheduler" not in message


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("plain", "expected module:Class"),
        ("absent:Class", "No module named 'absent'"),
        ("plain:Class", "no subclass of nmsim.Strategy"),
        ("garbled.py:Class", "garbled.py, line 1"),
    ],
)
def test_a_strategy_that_cannot_be_loaded(name, cause):
    save("plain.py", "class Class: pass")
    save("garbled.py", "class Class")
    assert cause in refusal(quotes("10:00:00,Z,10.00,1,10.05,3,ABC"), "--strategy", name)
