import shutil
import subprocess
from pathlib import Path

import pytest

from gateway.harness import PATIENCE, npm_install


@pytest.mark.skipif(not shutil.which("npm"), reason="needs npm")
def test_an_unrelated_engine_logs_on_and_trades(market, tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "jspurefix", tmp_path / "node")
    npm_install(folder)
    market.client().order("offer", "BZX", "sell", 300, "10.05")
    command = ["node", "buy.js", market.fix_address.split(":")[1]]
    shown = subprocess.check_output(command, cwd=folder, text=True, timeout=PATIENCE)
    assert shown.splitlines() == ["8 0 0", "8 2 100"]
