"""What is in `--out` already, and what an interrupted run leaves there."""

import itertools
import os
import signal
from pathlib import Path

import pytest

from nmsim.tables.folder import RunFolder
from replay.running import (
    Run,
    busy_day,
    contents,
    nmsim,
    quotes,
    refusal,
    replay,
    save,
    start,
    wait_for,
)

GOOD = "10:00:00,N,10.01,1,10.07,2,ABC"
FLOW = "time,symbol,action,id,venue,side,qty,price\n"


def test_a_finished_run_is_replaced_only_when_asked():
    replay(quotes(GOOD), "--depth", 1)
    before = contents("run")
    assert "--force" in refusal(quotes(GOOD.replace("ABC", "DEF")))
    assert contents("run") == before
    save("run/notes.txt", "mine")
    assert replay("quotes.csv").rows("quotes", "symbol") == [("DEF",)]
    assert Path("run/notes.txt").read_text() == "mine"
    assert not Path("run/depth").exists() and not Path("run/_nmsim_work").exists()


@pytest.mark.parametrize("name", ["run", "run/trades/mine.csv", "run/orders", "run/summary.json"])
def test_a_strangers_files_are_never_touched(name):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    save(name, '{"mine": true}')
    quotes(GOOD)
    before = contents(".")
    assert "run" in refusal("quotes.csv", "--force")
    assert contents(".") == before


@pytest.mark.parametrize(
    "bad",
    [
        lambda: ["missing.csv"],
        lambda: [quotes(GOOD, "10:00:01,N,ten,1,10.07,2,ABC", name="bad.csv")],
        lambda: [quotes(GOOD, "09:00:00,Z,10.01,1,10.07,2,ABC", name="bad.csv")],
        lambda: [save("flow.csv", f"{FLOW}10:00:00,ABC,order,a,BATS,buy,100,10\n")],
        lambda: ["--orders", save("orders.yaml", "- order: {id: a}")],
        lambda: ["--strategy", "missing:Strategy"],
    ],
    ids=["no file", "bad row", "out of order", "bad venue", "bad orders", "no strategy"],
)
def test_bad_input_costs_nothing(bad):
    replay(quotes(GOOD))
    before = contents("run")
    refusal("quotes.csv", *bad(), "--force")
    assert contents("run") == before
    refusal("quotes.csv", *bad(), out="new")
    assert not Path("new").exists()


def interrupt(words, how):
    """Stops a run when its first shard is done, and gives that shard's file."""
    with start(*words, "--out", "run") as process:
        wait_for(Path("run/_nmsim_work/done-0.json").exists, process)
        process.send_signal(how)
        assert "Traceback" not in process.communicate()[1]
    assert not Path("run/summary.json").exists()
    return Path("run/nbbo/part-00000.parquet")


@pytest.mark.parametrize(
    ("command", "how"), [("replay", signal.SIGINT), ("simulate", signal.SIGKILL)]
)
def test_an_interrupted_run_resumes(command, how):
    words = [command, busy_day("day.csv", 30_000) if command == "replay" else "--events=6000"]
    done = interrupt(words, how)
    written = done.stat().st_mtime_ns
    resumed, whole = Run(*words), Run(*words, out="whole")
    assert resumed.summary["resumed"] and "resumed" in resumed.stdout
    assert done.stat().st_mtime_ns == written
    assert (resumed.digest, resumed.summary["rows"]) == (whole.digest, whole.summary["rows"])
    assert resumed.rows("nbbo", "symbol time bid") == whole.rows("nbbo", "symbol time bid")


def test_a_changed_file_starts_afresh():
    interrupt(["replay", busy_day("day.csv", 30_000)], signal.SIGTERM)
    os.replace(quotes(GOOD), "day.csv")
    run = Run("replay", "day.csv")
    assert (run.summary["resumed"], run.rows("quotes", "symbol")) == (False, [("ABC",)])


def test_a_strangers_work_folder_is_not_taken_for_ours():
    for name in ("mine/_work/thesis.txt", "mine/trades/2016.csv"):
        Path(name).parent.mkdir(parents=True)
        Path(name).write_text("mine")
    process = start("simulate", "--events=10", "--out=mine")
    assert "has a trades of its own" in process.communicate()[1]
    assert len(list(Path("mine").glob("*/*"))) == 2


def test_a_finished_run_outlasts_a_replacement_that_fails():
    digest = replay(quotes(GOOD)).digest
    before = contents("run")
    body = "from nmsim import Strategy\nclass Boom(Strategy):\n    def on_start(self): 1 / 0\n"
    refusal("quotes.csv", "--force", "--strategy", save("boom.py", body) + ":Boom")
    assert before.items() <= contents("run").items()
    assert nmsim("audit", "run").exit_code == 0
    assert replay(quotes(GOOD.replace("ABC", "DEF"))).digest != digest
    assert contents("run").keys() == before.keys()


@pytest.mark.parametrize("name", ["trades/mine.txt", "trades/mine.parquet", "depth/mine.txt"])
def test_a_users_file_in_a_tables_folder_stays(name):
    replay(quotes(GOOD), "--depth", 1)
    save(f"run/{name}", "mine")
    replay("quotes.csv")
    assert Path("run", name).read_text() == "mine"
    assert not list(Path("run").glob("depth/part-*"))
    assert nmsim("audit", "run").exit_code == 0


@pytest.mark.parametrize("call", range(1, 4))
def test_a_replacement_that_is_stopped_halfway_resumes(monkeypatch, call):
    replay(quotes(GOOD))
    quotes(GOOD.replace("ABC", "DEF"))
    parts, calls = RunFolder.parts, itertools.count(1)

    def stopping(folder, table):
        if table.endswith(("trades", "status")) and next(calls) == call:
            raise KeyboardInterrupt
        return parts(folder, table)

    monkeypatch.setattr(RunFolder, "parts", stopping)
    assert nmsim("replay", "quotes.csv", "--force", "--out", "run").exit_code == 130
    run = replay("quotes.csv")
    assert run.summary["resumed"] and run.rows("nbbo", "symbol") == [("DEF",)]
    assert nmsim("audit", "run").exit_code == 0
