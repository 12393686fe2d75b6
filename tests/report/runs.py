"""What the report's tests share."""

import json
import re
from pathlib import Path

from click.testing import CliRunner

from nmsim.cli import main

SWEEP = Path(__file__).parent.parent / "cases" / "router" / "trade_at_sweep.yaml"
HOSTILE = {
    "folder": "<img src=x>[red]&amp;:smile:",
    "symbol": "<B>A&LT;<IMG>",
    "order": "</script><img src=x onerror=alert(1)><!--",
}


def nmsim(*words, code=0):
    result = CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def embedded(page):
    return json.loads(re.search(r'id="data">(.*?)</script>', page.read_text("utf-8"))[1])


def reported(folder, page, *options):
    nmsim("report", folder, "-o", page, *options)
    return embedded(page)


def compared(*words):
    return json.loads(nmsim("compare", "--json", *words).stdout)
