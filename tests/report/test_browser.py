"""Every page that a test opens must log no error and ask for nothing but itself."""

import json

import pytest

from nmsim import Market, Strategy
from report import chromium
from report.runs import EQUALISING, HOSTILE, MAKER, compared, nmsim, outside_market, worked_market

# The pairs of a timeline's cards and labels that overlap, for each order in the chooser.
OVERLAPS = """
const found = [];
view.sheet.orders.forEach((order, place) => {
  showOrder(place);
  const boxes = [...document.querySelectorAll(".card, .label, .tick, .shown")]
    .map((node) => [node.getBoundingClientRect(), node.textContent]);
  boxes.forEach(([a, one], at) => boxes.slice(0, at).forEach(([b, other]) => {
    const apart = a.left >= b.right || b.left >= a.right || a.top >= b.bottom || b.top >= a.bottom;
    if (!apart) found.push([order.id, one, other]);
  }));
});
return found;
"""


class Page:
    def __init__(self, browser, path):
        self.browser, self.path, self.run = browser, path, browser.execute_script

    def open(self, *command, width=1280):
        nmsim(*command, "-o", self.path)
        chromium.resize(self.browser, width)
        self.browser.get(self.path.as_uri())

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((n) => n.textContent)"
        return self.run(script, selector)

    def choose(self, chooser, start):
        options = self.browser.find_elements("css selector", f"#{chooser} option")
        next(each for each in options if each.text.startswith(start)).click()

    def hours_in_view(self):
        since, until = self.run("return byId('prices').layout.xaxis.range")
        return (until - since) / 3600e6

    def drawn(self, chart):
        return self.run("return byId(arguments[0]).data.map((trace) => trace.y)", chart)

    def fits(self):
        return self.run("const e = document.documentElement; return e.scrollWidth <= e.clientWidth")


@pytest.fixture
def page(browser, tmp_path):
    opened = Page(browser, tmp_path / "page.html")
    yield opened
    complaints, requests = chromium.complaints(browser), chromium.requests(browser)
    assert complaints == []
    assert requests == [opened.path.as_uri()]


def test_the_sweep_and_its_orders_on_a_narrow_screen(page, sweep):
    page.open("report", sweep, width=390)
    assert page.fits()
    assert page.texts(".lane") == ["ROUTER", "BZX", "EDGA", "NYSE", "NASDAQ", "SIP"]
    assert "600 at 10.05 · Trade-at ISO" in page.texts(".label")
    assert page.texts(".rule").count("PILOT-5 Trade-at ISO") == 4
    assert "Clean." in page.find("#audit").text
    page.choose("order", "h:")
    assert "rested hidden" in page.texts(".why")
    page.find("#fills tbody tr:last-child button").click()
    assert page.find("#sweep-title").text.startswith("ny in ABC")


def test_the_price_charts_controls_and_sparse_symbols(page, mixed):
    from selenium.webdriver import ActionChains

    page.open("report", mixed)
    assert page.texts("#prices .legendtext") == ["NBB", "NBO", "trades", "ARCA", "NASDAQ"]
    page.choose("venue", "ARCA")
    assert page.texts("#prices .legendtext")[3:] == ["ARCA"]
    page.choose("venue", "none")
    assert page.texts("#prices .legendtext")[3:] == []

    whole = page.hours_in_view()
    assert whole > 24
    page.choose("day", "2016-11-02")
    assert "2016-11-02" in page.texts("#prices .xtick")[0]
    day, ticks = page.hours_in_view(), page.texts("#prices .xtick")
    assert day < 7
    area = page.find("#prices .nsewdrag")
    page.run("arguments[0].scrollIntoView({block: 'center'})", area)
    ActionChains(page.browser).drag_and_drop_by_offset(area, 100, 0).perform()
    assert page.hours_in_view() < day / 5
    assert page.texts("#prices .xtick") not in (ticks, [])
    page.find("#reset").click()
    assert page.hours_in_view() == whole

    page.choose("symbol", "BID")
    assert page.run("return byId('prices').data.find((t) => t.name === 'NBB').y") == [5, 5]
    assert not page.find("#order-section").is_displayed()
    assert page.find("#by-venue").text == "No trades."
    page.choose("symbol", "NIL")
    assert page.find("#prices").text == "No quotes and no trades."
    page.choose("symbol", "ABC_C10")
    assert "10 contracts" in page.find("#about").text
    assert page.texts(".lane") == ["BZX_OPT", "ISE", "SIP"]


def test_users_text_stays_text_in_a_report(page, hostile):
    page.open("report", hostile, "--order", HOSTILE["order"])
    assert page.find("h1").text.endswith(HOSTILE["folder"])
    assert page.texts("#symbol option") == [HOSTILE["symbol"]]
    assert page.find("#sweep-title").text.startswith(f"{HOSTILE['order']} in {HOSTILE['symbol']}")
    assert page.texts("#fills button") == [HOSTILE["order"], "h", "__proto__"]
    assert HOSTILE["order"] in page.find("#findings").text
    assert page.texts("img") == []


def test_a_comparison_with_markup_in_a_chart(page, hostile, sweep, monkeypatch):
    monkeypatch.chdir(hostile.parent)
    names = ["<b>&lt;", "<a href=x>1"]
    for name, target in zip(names, (hostile, sweep), strict=True):
        (hostile.parent / name).symlink_to(target)
    page.open("compare", *names, width=390)
    assert page.fits()
    assert page.texts("#measures small") == names
    labels = page.texts("#charts section:first-child .ytick")
    assert [label.strip() for label in labels] == names
    assert len(page.texts("#charts .js-plotly-plot")) == 22
    # 600 of the sweep's 1,000 shares were hidden.
    assert "Hidden share, % 100.0 60.0" in page.find("#measures").text
    assert "does not adapt" in page.find("header").text


@pytest.mark.parametrize("router", [(), ("--router", EQUALISING)])
def test_no_timeline_of_stressed_flow_overlaps_itself(page, tmp_path, router):
    flow = ("--symbols", 1, "--events", 600, "--stress", *router)
    nmsim("simulate", *flow, "--out", tmp_path / "run")
    page.open("report", tmp_path / "run", "--no-audit")
    assert "orders are here" in page.find("#sweep-note").text
    assert page.run(OVERLAPS) == []
    assert not page.find("#account-section").is_displayed()


def test_a_real_morning(page, data, tmp_path):
    files = [data / "taq" / f"XXX_20180102_{kind}.csv.gz" for kind in ("quotes", "trades")]
    nmsim("replay", *files, "--to", "10:00:00", "--out", tmp_path / "run")
    page.open("report", tmp_path / "run")
    assert page.find("#prices-note").text.startswith("Thinned to")
    assert "NYSE" in page.find("#by-venue").text
    measures = compared(tmp_path / "run")["runs"][0]["measures"]
    assert 0 < measures["effective_spread"] < measures["quoted_spread"]
    assert measures["hidden_share"] is None


def test_warnings_come_first_and_stay_text(page, sweep, tmp_path):
    page.open("report", sweep)
    assert page.texts("#warnings") == []
    market = Market("ABC")
    market.order("b", "BZX", "buy", 100, "10.00")
    market.halt()
    market.resume()
    market.cancel("b")
    market.save(tmp_path / "run")
    path = tmp_path / "run/summary.json"
    warning = dict.fromkeys(("kind", "symbol", "first_time", "message"), HOSTILE["order"])
    warnings = [warning | {"count": 1234}]
    path.write_text(json.dumps(json.loads(path.read_text()) | {"warnings": warnings}))
    chromium.requests(page.browser)
    page.open("report", tmp_path / "run", width=390)
    (text,) = page.texts("#warnings .caution")
    assert text.count(HOSTILE["order"]) == 4 and "1,234" in text
    assert page.find("#warnings").location["y"] < page.find("nav").location["y"]
    assert page.fits() and page.run(OVERLAPS) == []
    assert "the stock is halted" in page.texts("#notices td")


def test_a_strategys_charts_and_their_controls(page, tmp_path):
    from selenium.webdriver import ActionChains
    from selenium.webdriver.support.wait import WebDriverWait

    worked_market().save(tmp_path / "run")
    page.open("report", tmp_path / "run")
    assert page.find("#account-section").location["y"] < page.find("#order-section").location["y"]
    assert page.texts("#account-tiles dd")[:2] == ["3.40", "8.00"]
    assert not page.find("#account-caution").is_displayed()
    assert page.drawn("pnl") == [[0, -5, 1.4, 11.4, 3.4, 3.4]]
    assert page.drawn("position") == [[0, 100, -100, -100]]
    assert page.drawn("drawdown") == [[0, -5, 0, -8, -8]]
    assert page.drawn("markouts")[0] == [3, 3, 3, 13, 5, None]
    assert page.texts("#roles .legendtext") == ["maker", "taker"]
    assert "66.7% of 300 · 1 order" in page.find("#fill-rate").text
    assert page.texts("#venues .total td")[:5] == ["all venues", "300", "66.7", "33.3", "-0.13"]

    assert page.texts("#series .legendtext") == [HOSTILE["order"], "__proto__"]
    assert page.texts("img") == []
    page.choose("series-name", "__proto__")
    assert page.drawn("series") == [[0.5, 0.5]]

    def ranges():
        charts = ["pnl", "position", "drawdown", "series"]
        return page.run("return arguments[0].map((id) => byId(id).layout.xaxis.range)", charts)

    whole = ranges()
    ActionChains(page.browser).drag_and_drop_by_offset(page.find("#pnl .nsewdrag"), 90, 0).perform()
    WebDriverWait(page.browser, 20).until(lambda _: ranges()[-1] != whole[-1])
    assert ranges() == ranges()[:1] * 4
    page.find("#account-reset").click()
    assert ranges() == whole


def test_a_market_maker_in_a_simulation_on_a_narrow_screen(page, tmp_path):
    venue = ("--param", "width=2", "--param", "venue=EDGA")
    flow = ("--symbols", 2, "--events", 800, "--strategy", MAKER, *venue)
    nmsim("simulate", *flow, "--out", tmp_path / "run")
    path = tmp_path / "run/summary.json"
    summary = json.loads(path.read_text())
    summary["strategy"]["params"]["note"] = summary["router"] = HOSTILE["order"]
    path.write_text(json.dumps(summary))
    page.open("report", tmp_path / "run", "--no-audit", width=390)
    assert page.fits() and page.texts("img") == []
    assert page.find("header").text.count(HOSTILE["order"]) == 2
    pnl = {name: float(each["pnl"]) for name, each in summary["accounts"].items()}
    assert page.drawn("total-pnl")[0][-1] == pytest.approx(sum(pnl.values()), abs=1e-9)
    for link in page.browser.find_elements("css selector", "#accounts button"):
        link.click()
        assert page.drawn("pnl")[0][-1] == pnl.pop(page.find("#account-symbol").text)
        assert page.texts("#venues td:first-child") == ["EDGA"]
    assert not pnl


def test_a_strategy_without_orders(page, tmp_path):
    market = Market("ABC")
    market.attach(Strategy)
    market.save(tmp_path / "run")
    page.open("report", tmp_path / "run")
    assert page.find("#pnl").text == "No fills."
    assert not page.find("#execution-section").is_displayed()


def test_an_outside_routers_parent(page, tmp_path):
    outside_market(HOSTILE["order"]).save(tmp_path / "run")
    page.open("report", tmp_path / "run", "--order", HOSTILE["order"])
    assert page.texts("#fills button") == [HOSTILE["order"], "a", "n"]
    assert page.texts(".lane") == ["EDGA", "NASDAQ", "NYSE", "SIP"]
    assert "c2: filled 100 at 10.05" in page.texts(".text")
    assert page.texts("img") == [] and page.run(OVERLAPS) == []
