import re
import subprocess
import sys
from pathlib import Path

import pytest

from nmsim.reference.order_types import availability
from nmsim_core.model import instructions
from nmsim_venues.catalogue import RULEBOOKS

DOCS = Path(__file__).parents[2] / "docs"


def test_the_committed_pages_are_current(tmp_path):
    subprocess.run([sys.executable, "-m", "nmsim.reference", tmp_path], check=True)
    written = {page.name: page.read_text() for page in tmp_path.iterdir()}
    names = ("rules.md", "order-types.md", "api.md", "fix-dialects.md")
    committed = {name: (DOCS / name).read_text() for name in names}
    assert written == committed, "run: python -m nmsim.reference docs"


def test_links_to_examples_lead_to_files():
    links = re.findall(r"\]\((\.\./[^)]+)\)", (DOCS / "rules.md").read_text())
    assert links
    assert [link for link in links if not (DOCS / link).exists()] == []


@pytest.mark.parametrize(
    ("rulebook", "feature", "cell"),
    [
        ("bzx", instructions.POST_ONLY, "yes"),
        ("bzx", instructions.MARKET_PEG, "not in G3 (DIFF-1)"),
        ("edga", instructions.PARTIAL_POST_ONLY, "no (BATS-13)"),
        ("nyse", instructions.POST_ONLY, "no"),
    ],
)
def test_a_cell_says_what_the_rulebook_does(rulebook, feature, cell):
    assert availability(RULEBOOKS[rulebook], feature) == cell
