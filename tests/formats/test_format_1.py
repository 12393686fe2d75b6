"""What users stored with the first release. The journal's test is in tests/gateway."""

from pathlib import Path

import msgpack
import msgspec
from click.testing import CliRunner

from nmsim.audit import audit
from nmsim.cli import main
from nmsim.gateway.journal import MAGIC, Reader

HERE = Path(__file__).parent
RUN = str(HERE / "format-1-run")


def nmsim(*words):
    result = CliRunner().invoke(main, words, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_the_scenario_and_its_cluster_file():
    assert "1 passed" in nmsim("run", str(HERE / "format-1.nmsim.yaml"))


def test_the_run_folder(tmp_path):
    assert [(each.kind, each.orders[0]) for each in audit(RUN).findings] == [
        ("false_trade_at_iso", "false_mark")
    ]
    assert "500 at 10.05" in nmsim("explain", RUN, "p", "--symbol", "abc")
    nmsim("report", RUN, "-o", str(tmp_path / "report.html"))
    assert "false_mark" in (tmp_path / "report.html").read_text()


def test_nothing_in_a_journals_setup_is_dropped():
    """A renamed field would be read as its default, without a word."""
    path = HERE.parent / "gateway" / "format-1.journal"
    unpacker = msgpack.Unpacker()
    unpacker.feed(path.read_bytes()[len(MAGIC) + 2 + 12 :])
    stored = next(unpacker)
    with path.open("rb") as file:
        read = msgpack.unpackb(msgspec.msgpack.encode(Reader(str(path), file).setup))

    def holds(new, old):
        if isinstance(old, dict):
            return all(key in new and holds(new[key], value) for key, value in old.items())
        if isinstance(old, list):
            return len(new) == len(old) and all(map(holds, new, old))
        return new == old

    assert stored["cluster"]["venues"] and holds(read, stored)
