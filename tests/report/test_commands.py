import pytest

from nmsim import Market
from nmsim.report import contents
from report.runs import HOSTILE, compared, embedded, nmsim, reported


def test_a_report_replaces_only_a_report(sweep, tmp_path):
    for _ in range(2):
        nmsim("report", sweep)
    assert embedded(sweep / "report.html")["symbols"][0]["name"] == "ABC"
    mine = tmp_path / "mine.html"
    for command in ("report", "compare"):
        mine.write_text("<!doctype html>\nmine")
        assert "--force" in nmsim(command, sweep, "-o", mine, code=2).stderr
        assert mine.read_text() == "<!doctype html>\nmine"
        nmsim(command, sweep, "-o", mine, "--force")
        assert embedded(mine)
    assert list(tmp_path.iterdir()) == [mine]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("report {tmp}/none", "is not a run folder"),
        ("report {run} -o {tmp}", "is a folder"),
        ("report {run} -o {tmp}/none/page.html", "is not a folder"),
        ("report {run} --symbol XYZ", "has no symbol XYZ"),
        ("report {run} --order nye", "did you mean ny?"),
        ("report file://{run}", "with -o"),
        ("compare {run} {tmp}", "is not a run folder"),
        ("compare {run} --symbol XYZ", "has no symbol XYZ"),
        ("compare {run} --horizon soon", "is not a duration"),
        ("compare {run} --horizon 0", "more than zero"),
    ],
)
def test_bad_input(words, message, sweep, tmp_path):
    filled = [word.format(run=sweep, tmp=tmp_path) for word in words.split()]
    assert message in nmsim(*filled, code=2).stderr


def test_columns_are_labelled_by_what_differs(tmp_path):
    rules = {
        "c": {"group": "C"},
        "g3": {"group": "G3"},
        "free": {"group": "C", "order_protection": False},
        "whole": {"edition": "nms-2026"},
        "half": {"edition": "nms-2026", "half_penny": "ABC"},
    }
    for name, each in rules.items():
        Market("ABC", **each).save(tmp_path / name)

    def labels(*names):
        return [run["label"] for run in compared(*(tmp_path / name for name in names))["runs"]]

    assert labels("c", "g3") == ["C", "G3"]
    assert labels("c", "free") == ["Rule 611", "no Rule 611"]
    assert labels("whole", "half") == ["no half-penny", "half-penny"]
    assert labels("c", "whole") == ["C, pilot-2016", "no group, nms-2026"]


def test_the_terminal_shows_names_as_they_are_and_warns(hostile, mixed, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    text = nmsim("compare", hostile, mixed).stdout
    for words in (HOSTILE["folder"], "does not adapt", "not calibrated", "different symbols"):
        assert words in text


def test_caps_give_way_to_what_is_asked_for(mixed, tmp_path, monkeypatch):
    for cap in ("MOST_SYMBOLS", "MOST_ORDERS", "MOST_ROWS_AN_ORDER"):
        monkeypatch.setattr(contents, cap, 1)
    page = tmp_path / "page.html"
    (sheet,) = reported(mixed, page)["symbols"]
    assert "1 of 4 symbols" in page.read_text("utf-8")
    assert (sheet["name"], sheet["order_count"], sheet["totals"]["filled"]) == ("ABC", 2, "300")
    assert [(each["id"], each["timeline"]["left_out"]) for each in sheet["orders"]] == [
        ("first", 8)
    ]

    data = reported(mixed, page, "--order", "second/3", "--order", "call")
    assert data["first"] == ["ABC", "second"]
    drawn = {
        each["id"]: each["timeline"]["left_out"]
        for sheet in data["symbols"]
        for each in sheet["orders"]
    }
    assert drawn == {"second": 0, "call": 0}
    assert [each["name"] for each in reported(mixed, page, "--symbol", "BID")["symbols"]] == ["BID"]


def test_fills_fees_and_slippage(sweep, mixed, tmp_path):
    page = tmp_path / "page.html"
    # 100 at 10.05 and 50 at 10.06, against 10.00 x 10.05.
    cells = reported(mixed, page)["symbols"][0]["orders"][0]["cells"]
    assert cells[1:] == ["filled", "150", "10.0533", "0.0000", "10.00 x 10.05", "0.33", "2.83"]
    (sheet,) = reported(sweep, page)["symbols"]
    orders = {each["id"]: each["cells"] for each in sheet["orders"]}
    # 600 x 0.003 - 200 x 0.0002 + 100 x 0.00275
    assert orders["p"][4] == "2.0350"
    # A sale at the offer earns the spread.
    assert orders["h"][6:] == ["-5.00", "-2.50"]
    assert dict(sheet["by_venue"]) == {"BZX": 600, "EDGA": 200, "NYSE": 100, "NASDAQ": 100}
    assert sheet["by_exception"] == [["trade_at_iso", 1000]]
    # p paid the offer on 1,000, and the sellers beat the bid by 5 cents on 900.
    assert sheet["totals"] == {
        "filled": "1,900",
        "fees": "0.80",
        "far": "-2.37",
        "midpoint": "0.13",
    }


def test_slippage_with_one_side_missing(tmp_path):
    market = Market("ABC")
    market.quote("NASDAQ", ask="10.05")
    market.order("b", "ROUTER", "buy", 100, "10.05")
    market.save(tmp_path / "run")
    (sheet,) = reported(tmp_path / "run", tmp_path / "page.html")["symbols"]
    assert sheet["orders"][0]["cells"][5:] == ["none x 10.05", "0.00", "n/a"]
