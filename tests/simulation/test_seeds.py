"""Seeded flow with jitter, outages and halts, under the book invariants and the audit.

`make soak` plays 60 seeds of 100,000 events. NMSIM_SEEDS=A-B chooses others.
"""

import json
import os
import re

import pyarrow.parquet as pq
import pytest
from click.testing import CliRunner

from nmsim.audit import audit
from nmsim.cli import main
from nmsim.inputs.instructions import read_instructions
from nmsim.jobs.engine_build import build as engine_build
from nmsim.scenario.file import load_scenario
from nmsim.scenario.player import play
from nmsim_venues.catalogue import RULEBOOKS
from nmsim_venues.matching.triggers import RepriceTriggers
from simulation.harness import KINDS, play_seed

SOAK = bool(os.environ.get("NMSIM_SOAK"))
FIRST, LAST = map(int, os.environ.get("NMSIM_SEEDS", "0-59" if SOAK else "0-11").split("-"))
EVENTS, CHECK_EVERY = (100_000, 20) if SOAK else (1500, 1)


@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_seed(seed, tmp_path):
    # The turn shifts each round, so that each kind meets each listing venue.
    kind = KINDS[(seed + seed // len(KINDS)) % len(KINDS)]
    assert play_seed(seed, kind, EVENTS, tmp_path, CHECK_EVERY) == EVENTS


@pytest.mark.skipif(engine_build() == "compiled", reason="a compiled engine cannot be patched")
def test_a_fault_is_found_and_shrunk_to_a_scenario(tmp_path, monkeypatch):
    monkeypatch.setattr(RepriceTriggers, "due", lambda self, signals: [])
    with pytest.raises(AssertionError, match="seed 3, G3: stale price") as failure:
        play_seed(3, "G3", 500, tmp_path)
    path = re.search("shrunk to (.*)", str(failure.value))[1]
    with_the_fault = play(load_scenario(path)).market
    monkeypatch.undo()
    sound = play(load_scenario(path)).market
    assert 1 <= len(sound.orders) <= 4
    assert with_the_fault.save(tmp_path / "fault") != sound.save(tmp_path / "sound")


def simulate(out, *options):
    result = CliRunner().invoke(
        main, ["simulate", "--out", str(out), *options], catch_exceptions=False
    )
    assert result.exit_code == 0, result.output
    return json.loads((out / "summary.json").read_text())


def test_the_seed_decides_everything_and_the_count_is_exact(tmp_path):
    first, again, other = (
        simulate(
            tmp_path / name, "--symbols", "3", "--events", "1001", "--seed", seed, "--group", "G3"
        )
        for name, seed in (("a", "5"), ("b", "5"), ("c", "6"))
    )
    assert first["digest"] == again["digest"] != other["digest"]
    assert first["input_events"] == 1001
    assert [symbol["group"] for symbol in first["symbols"].values()] == ["G3"] * 3


def test_the_flow_uses_every_order_type_on_every_venue_and_audits_clean(tmp_path):

    summary = simulate(tmp_path, "--events", "24000")
    used = {}
    for row in pq.read_table(tmp_path / "orders", filters=[("event", "=", "accepted")]).to_pylist():
        used.setdefault(row["venue"], set()).update(
            read_instructions(json.loads(row["instructions"])).features
        )
    for venue in ("BZX", "EDGA", "NYSE", "BZX_OPT"):
        # The flow has no stop orders. test_pairs.py mixes those with every other instruction.
        offered = set(RULEBOOKS[summary["venues"][venue]["rulebook"]].offers) - {"stop"}
        assert offered - used[venue] == set(), venue
    assert audit(tmp_path).findings == []
