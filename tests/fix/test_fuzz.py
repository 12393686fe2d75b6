import os
import subprocess
import sys

import pytest

from fix.fuzz import SEEDS


@pytest.mark.skipif(os.environ.get("NMSIM_SOAK") != "1", reason="takes 30 s; set NMSIM_SOAK=1")
def test_guided_fuzzing_finds_nothing(tmp_path):
    pytest.importorskip("atheris", reason="needs atheris")
    for index, seed in enumerate([*SEEDS, b"\n".join(SEEDS)]):
        (tmp_path / str(index)).write_bytes(seed)
    run = subprocess.run(
        [sys.executable, "-m", "fix.fuzz", "-max_total_time=30", "-seed=1", "."],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        timeout=120,
    )
    log = run.stderr.decode(errors="replace")[-2000:]
    print(log)
    assert run.returncode == 0 and "cov:" in log, run.stdout
