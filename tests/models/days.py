import json
from pathlib import Path

from msgspec.structs import replace

from nmsim.inputs.cluster import default_cluster
from nmsim.inputs.model_file import load_model, model_text
from nmsim.jobs.models.play import ModelDay
from replay.running import nmsim

ROOT = Path(__file__).parent.parent.parent


def day_of(name="small", seed=1, group=None):
    return ModelDay(load_model(name), default_cluster(), seed, group)


def quiet_model(*names, path="quiet.yaml"):
    """The small stock at a fifth of its rates, under each name."""
    model = load_model("small")
    stock = model.symbols["SMALL"]
    stock = replace(
        stock,
        news=400,
        takers=replace(stock.takers, orders=450),
        off_exchange=replace(stock.off_exchange, orders=200),
    )
    Path(path).write_text(model_text(replace(model, symbols=dict.fromkeys(names, stock))))
    return path


def as_json(*words):
    result = nmsim(*words, "--json")
    assert result.exit_code == 0, result.stdout + result.stderr
    return json.loads(result.stdout)


def refused(*words):
    result = nmsim(*words)
    assert result.exit_code == 2, result.stdout
    return result.stderr
