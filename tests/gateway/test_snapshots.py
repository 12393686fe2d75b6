"""A market that goes on from a snapshot cannot be told from one that never stopped."""

import importlib
import pkgutil
import random

import pytest

from gateway.conftest import START
from gateway.fields import attributes_of, subclasses_of
from models.days import day_of
from nmsim import Router
from nmsim.cli.options import Rules
from nmsim.cli.serve import _recording
from nmsim.gateway.market_snapshot import Capture, restore
from nmsim.gateway.served_market import ServedMarket
from nmsim.gateway.storage import graph
from nmsim.gateway.storage.segments import Position
from nmsim.gateway.storage.setup import Setup
from nmsim.gateway.storage.store import EMPTY, Store
from nmsim.inputs.cluster import Switches, load_cluster
from nmsim.jobs.replay.selection import Selection
from nmsim.jobs.simulate.flow import SimulatedFlow, invent_symbols
from nmsim.routing.planner import BUILT_IN, RouterChoice
from nmsim.runtime import open_runtime
from nmsim.runtime.rows import arguments_of
from nmsim.traders.flow import ModelFlow
from nmsim.v1 import trading_pb2
from nmsim_core.model.instructions import Instructions
from nmsim_core.model.state import State
from nmsim_core.model.times import MICROSECOND, MILLISECOND, MINUTE
from replay.running import Run

# Bases; what a snapshot has by name or by value; and what is no part of a node.
NOT_IN_A_SNAPSHOT = {
    *("Event", "Message", "TapeMessage", "Node", "Venue", "Exchange"),
    *("Instructions", "Edition", "Rulebook", "Refusal"),
    *("Route", "Depth", "Delayed", "Agent", "Link", "Network", "Port", "Scheduler"),
    *("EventQueue", "_NodeSlot", "Host", "Playback", "SetLatency"),
}


def test_the_stated_layout_has_every_field_of_the_engine():
    """If this fails, read the top of layout.yaml."""
    for package in map(importlib.import_module, ("nmsim_core", "nmsim_venues", "nmsim_sip")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    stated = {kind: set(graph.layout()[name]) for name, kind in graph.classes().items()}
    kinds = [each for each in subclasses_of(State) if each.__name__ not in NOT_IN_A_SNAPSHOT]
    assert stated == {kind: set(attributes_of(kind)) for kind in kinds}


def opened(setup, runtime, router, heard):
    """By venue, the nodes stay in this process until they are deployed."""
    nodes = open_runtime(setup.cluster, runtime, deploy=False, router=router)
    served = ServedMarket(setup, nodes, Store(None))

    def hear(symbol, events):
        for event in events:
            facts = [
                each.given if type(each) is Instructions else each for each in arguments_of(event)
            ]
            heard.setdefault(symbol, []).append((event.time, event.node, facts))

    served.session.listeners.append(hear)
    return served


def played_with_snapshots(setup, source, length, every, router=BUILT_IN, meddle=None):
    """Plays once; then gives the same inputs to a market that is rebuilt again and again."""
    dice, straight, resumed = random.Random(1), {}, {}
    served = opened(setup, "embedded", router, straight)
    served.session.attach(source)
    for step in range(1, 41):
        served.session.advance(setup.start + length * step // 40)
        if meddle:
            meddle(served, dice, step)
    entries, end = served.take_record()[0][:-1], served.session.now

    served = opened(setup, "embedded", router, resumed)
    for number, entry in enumerate(entries):
        if number % every == every - 1 and entry[1] > served.session.now:
            soon = served.session.now + dice.randint(0, 300) * MICROSECOND  # with much in flight
            served.session.advance(min(soon, entry[1]))
            served.publish()
            snapshot, _ = Capture(served, Position()).snapshot(EMPTY)
            assert b"nmsim_" not in snapshot.server + b"".join(snapshot.nodes[0].values()) or (
                router is not BUILT_IN
            )
            earlier = served.session.destinations("")
            served = opened(setup, dice.choice(["embedded", "ray"]), router, resumed)
            restore(served, snapshot)
            for id, to in earlier.items():  # as the store would
                served.session.remember(id, to)
        served.redo(*entry)
    served.session.advance(end)
    assert len(entries) > 5 * every
    for symbol, events in straight.items():
        for event, again in zip(events, resumed[symbol], strict=True):
            assert event == again, (event, again)


class Remembers(Router):
    def __init__(self):
        self.sent = []

    def route(self, parent, quotes):
        children = super().route(parent, quotes)
        for child in children:
            child.delay = len(self.sent) % 7 * 10_000
        self.sent += children
        return children

    def on_fill(self, parent, child, qty, price):
        assert any(child is each for each in self.sent)


@pytest.mark.parametrize("seed", range(4))
def test_stressed_flow_goes_on_the_same_on_either_placement(seed, tmp_path):
    (tmp_path / "c.yaml").write_text(f"latency: {{default: 200us, jitter: {seed % 2 * 70}us}}")
    cluster = load_cluster(tmp_path / "c.yaml")
    setup = Setup(cluster, tuple(invent_symbols(6, seed, None, True)), START - 31 * MINUTE)

    def change_a_link(served, dice, step):
        served.step("latency", {"from": "SIP", "to": "BZX", "latency": f"{dice.randint(9, 400)}us"})

    router = RouterChoice(Remembers) if seed == 3 else BUILT_IN
    flow = SimulatedFlow(seed, 300 * MILLISECOND, stress=True, team="sim")
    played_with_snapshots(setup, flow, 3 * MINUTE, 150, router, change_a_link)


def trade(served, dice, step):
    batch, nbbo = trading_pb2.Batch(), served.session.states[0].nbbo
    for side, price in ((1, nbbo.bid), (2, nbbo.ask)) if nbbo.bid_size and nbbo.ask_size else ():
        venue = dice.choice(["NYSE", "NASDAQ", "BZX", "ROUTER"])
        order = {"id": f"{step}-{side}", "venue": venue, "side": side, "qty": 300}
        batch.commands.add(order=order | {"price": f"{price / 1e6:.2f}"})
    served.apply(served.team("red"), batch, served.read(served.team("red"), batch))


def test_a_model_and_its_recording_go_on_the_same(tmp_path):
    day = day_of()
    setup = Setup(day.model.cluster(day.cluster), tuple(day.symbols()), START - 31 * MINUTE)
    played_with_snapshots(setup, ModelFlow(day.model, 1), 20 * MINUTE, 100, meddle=trade)

    run = Run("simulate", "--model=small", out=tmp_path / "day")
    rules, chosen = Rules(None, (), Switches()), Selection(until=START % (24 * 60 * MINUTE))
    scratch = str(tmp_path / "scratch")
    setup, source = _recording((str(run.folder),), rules, chosen, None, "queue", scratch, None)
    played_with_snapshots(setup, source, 25 * MINUTE, 40, meddle=trade)
