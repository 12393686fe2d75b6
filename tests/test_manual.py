"""The manual's commands and code, run as they are written.

A page's `sh` and `python` blocks are run in order, in a folder that looks like a checkout. A `yaml`
block that begins with a file's name is saved under it. A `shell` block serves until it is stopped,
or needs other machines, so only its options are checked.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest

from nmsim.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.S | re.M)
    return [(language, text) for language, text in found if language in languages]


# tests/gateway runs the code of strategies.md, which needs a server.
RUNNABLE = [page for page in PAGES if blocks(page, "sh", "python") and page.name != "strategies.md"]


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_a_page_runs(page, tmp_path):
    for part in ("examples", "tests/cases", "nmsim/reference/examples"):
        shutil.copytree(ROOT / part, tmp_path / part)
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    # The copy of the examples must not be taken for the package.
    environment = os.environ | {"PATH": path, "PYTHONSAFEPATH": "1"}
    program = ""
    for language, text in blocks(page, "sh", "python", "yaml"):
        if language == "yaml":
            if named := re.match(r"# (\S+\.yaml)\n", text):
                (tmp_path / named[1]).write_text(text)
            continue
        program += text if language == "python" else ""
        command = ["bash", "-ec", text] if language == "sh" else [sys.executable, "-c", program]
        result = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert result.returncode == 0, f"{text}\n{result.stdout}\n{result.stderr}"


def test_commands_that_cannot_be_run_here_have_real_options():
    lines = [
        line for page in PAGES for _, text in blocks(page, "shell") for line in text.splitlines()
    ]
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("nmsim ")]
    assert len(commands) >= 5
    for name, *arguments in commands:
        main.get_command(click.Context(main), name).make_context(name, arguments)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target
