"""The manual's example, with a real QuickFIX client that validates against our dictionaries."""

import json
import subprocess
import sys
from pathlib import Path

import pyarrow.parquet as pq

from gateway.fix.harness import fix_address_of
from gateway.harness import PATIENCE, command

ROOT = Path(__file__).parents[3]


def test_the_sweep(spawn, tmp_path):
    journal, run = tmp_path / "journal", tmp_path / "run"
    server = spawn("--symbols=ABC", "--group=G3", "--speed=0", "--fix-port=0", "--journal", journal)
    example = [sys.executable, ROOT / "examples/fix/sweep.py", fix_address_of(server).split(":")[1]]
    done = subprocess.run(example, capture_output=True, text=True, timeout=PATIENCE)
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"```text\n{done.stdout}```" in (ROOT / "docs" / "fix.md").read_text(), done.stdout
    assert command("replay", journal, "--out", run).returncode == 0
    trades = pq.read_table(run / "trades").to_pylist()
    assert [(each["qty"], each["exceptions"]) for each in trades if each["venue"] == "BZX"] == [
        (600, ["trade_at_iso"]),
        (5000, ["block"]),
        (100, ["trade_at_iso"]),
    ]
    audited = json.loads(command("audit", run, "--iso-window=3ms", "--json").stdout)
    assert [(each["kind"], each["orders"][0]) for each in audited["findings"]] == [
        ("false_trade_at_iso", "TAKER:false-BATS")
    ]
    assert "PILOT-3" in command("explain", run, "plain-BATS").stdout
