from pathlib import Path

import pytest
from msgspec.structs import replace

from models.days import quiet_model, refused
from nmsim.inputs.model_file import NAMED, load_model, model_text, read_model


@pytest.mark.parametrize("name", NAMED)
def test_a_model_is_read_as_it_was_written(name):
    model = load_model(name)
    (stock,) = model.symbols.values()
    model = replace(model, source='a: "b" #\n', symbols={"NULL": stock, "BRK.B": stock})
    Path("m.yaml").write_text(model_text(model))
    assert load_model("m.yaml") == model == read_model(model.as_data())


def test_it_reads_the_same_however_it_was_saved():
    text = Path(quiet_model("ABC")).read_text()
    Path("saved.yaml").write_text(text.replace("\n", "\r\n").replace("NYSE", "nyse"), "utf-16")
    assert load_model("saved.yaml") == load_model("quiet.yaml")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format: 1", "format: 2", "formats up to 1"),
        ("2016-11-01", "2016-11-05", "closed on that day"),
        ("volatility: 0.019", "volatility: nan", "volatility"),
        ("volatility: 0.019", "volatilty: 0.019", "did you mean volatility"),
        ("price: 12", "price: 0.50", "price"),
        ("news: 400", "news: 999999999", "news"),
        ("spread: 0.02 ", "spread: 20 ", "quarter of the price"),
        ("IEX:", "FINRA:", "no exchange"),
        ("IEX: ", "IEX: -", "IEX"),
        ("trades: [1.6, ", "trades: [", "13"),
    ],
)
def test_a_wrong_value_is_named_with_its_line(old, new, words):
    text = Path(quiet_model("ABC")).read_text()
    line = text[: text.index(old)].count("\n") + 1
    Path("bad.yaml").write_text(text.replace(old, new))
    error = refused("simulate", "--model=bad.yaml", "--out=run")
    assert f"bad.yaml:{line}:" in error and words in error and not Path("run").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--model=huge"], "the named models are large and small"),
        (["--model=small", "--events=10"], "no --events"),
        (["--model=small", "--symbols=ABC"], "unknown symbol"),
        (["--symbols=ABC"], "--symbols"),
    ],
)
def test_wrong_options_are_refused(words, cause):
    assert cause in refused("simulate", *words, "--out=run")


def test_a_misspelt_venue_is_not_made_up():
    Path("bad.yaml").write_text(Path(quiet_model("ABC")).read_text().replace("NASDAQ", "NASDQ"))
    assert "did you mean NASDAQ" in refused("simulate", "--model=bad.yaml", "--out=run")
