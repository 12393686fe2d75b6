"""A served market into a snapshot, and back. Only `Capture` holds the market up."""

from __future__ import annotations

import pickle
from typing import Any, cast

from nmsim.gateway.access import FLOW_TEAM
from nmsim.gateway.risk import RiskLimits
from nmsim.gateway.served_market import ServedMarket
from nmsim.gateway.storage import graph
from nmsim.gateway.storage.segments import Position
from nmsim.gateway.storage.snapshots import Snapshot
from nmsim.gateway.storage.store import Marks
from nmsim.gateway.team import Team
from nmsim.gateway.team_orders import TeamOrder
from nmsim.routing.planner import RouterPlanner
from nmsim.session.request import Destination
from nmsim_core.scheduling.node import Node
from nmsim_core.scheduling.scheduler import Scheduler
from nmsim_router.router import RouterNode


class Capture:
    """A copy of the market between two turns, which another thread can make a snapshot of."""

    def __init__(self, served: ServedMarket, position: Position) -> None:
        session = served.session
        self._market, self._time, self._position = served.setup.id, session.now, position
        self._schedulers = session.runtime.capture()
        self._horizon = session.runtime.horizon
        self._states = pickle.dumps(session.states)
        ended, simulated = set(served.order_entry.others_ended), f"{FLOW_TEAM}:"
        self._server = {
            "counts": session.counts(),
            "latency_changes": session.latency_changes[:],
            "last_rows": dict(session.last_rows),
            "simulated_orders": {
                id: (to.symbol, to.node)
                for id, to in session.destinations(simulated).items()
                if id not in ended
            },
            "speed": served.speed,
            "fix": [(list(each.key), each.whole()) for each in served.fix.all()],
            "held": sorted(served.held),
            "teams": {name: _of_team(team) for name, team in served.teams.items()},
        }

    def snapshot(self, marks: Marks) -> tuple[Snapshot, int]:
        """And its number of records."""
        states = pickle.loads(self._states)
        server, size = graph.pack(self._server | {"symbols": states}, {})
        nodes: list[dict[int, bytes]] = [{} for _ in states]
        for schedulers in map(pickle.loads, self._schedulers):
            for symbol, scheduler in enumerate(schedulers):
                for node in scheduler.nodes():
                    nodes[symbol][node.index], records = _packed(node, scheduler)
                    size += records
        where = self._market, self._time, self._position, marks
        return Snapshot(*where, graph.layout(), server, nodes, self._horizon), size


def _of_team(team: Team) -> dict[str, Any]:
    """Requests and events never change, so they need no copies."""
    orders = team.orders
    return {
        "placed": orders.placed,
        "reports": orders.count,
        "requests": team.request_count,
        "killed": team.risk.killed,
        "limits": team.risk.limits.given,
        "positions": pickle.loads(pickle.dumps(orders.positions)),
        "traded": list(orders.exposures),
        "open": [
            (
                *(each.id, each.place, each.destination.symbol, each.destination.node),
                *(each.request, each.session_name, each.event, each.number),
                *(each.most_qty, each.most_price, each.replaces),
            )
            for each in orders.open.values()
        ],
    }


def _outside(node: Node, scheduler: Scheduler) -> dict[str, object]:
    """What a node refers to, but is not part of it."""
    found: dict[str, object] = {"port": scheduler, "links": node.links}
    return found | ({"planner": node.planner} if isinstance(node, RouterNode) else {})


def _packed(node: Node, scheduler: Scheduler) -> tuple[bytes, int]:
    messages, unheard = scheduler.owed_to(node)
    root: dict[str, object] = {"node": node, "messages": messages, "unheard": unheard}
    if isinstance(node, RouterNode):
        root["router"] = cast(RouterPlanner, node.planner).kept_state(node.sources)
        node.sources = dict.fromkeys(node.sources)
    return graph.pack(root, _outside(node, scheduler))


def restore(served: ServedMarket, snapshot: Snapshot) -> None:
    """Into a market that has not yet run."""
    session, kept = served.session, graph.unpack(snapshot.server, snapshot.layout, {})
    for change in kept["latency_changes"]:
        session.relink(*change)

    def change_nodes(symbol: int, scheduler: Scheduler) -> None:
        nodes, owed = [], []
        for new in scheduler.nodes():
            data = snapshot.nodes[symbol][new.index]
            root = graph.unpack(data, snapshot.layout, _outside(new, scheduler))
            if isinstance(node := root["node"], RouterNode):
                cast(RouterPlanner, node.planner).resume(root["router"], node.routing, node.sources)
            nodes.append(node)
            owed.append((root["messages"], root["unheard"]))
        scheduler.take_over(nodes, owed, snapshot.time, snapshot.horizon)

    session.runtime.restore(change_nodes)
    session.resume(snapshot.time, *kept["counts"])
    session.states[:] = kept["symbols"]
    session.last_rows = kept["last_rows"]
    for id, to in kept["simulated_orders"].items():
        session.remember(id, Destination(*to))
    served.speed, served.held = kept["speed"], set(kept["held"])
    for key, state in kept["fix"]:
        served.fix.redo(key, state)
    for name, each in kept["teams"].items():
        _restore_team(served, served.team(name), each)
    session.advance(snapshot.time)


def _restore_team(served: ServedMarket, team: Team, kept: dict[str, Any]) -> None:
    orders = team.orders
    orders.placed, orders.positions = kept["placed"], kept["positions"]
    orders.count = team.reports.last = kept["reports"]
    team.request_count = kept["requests"]
    team.risk.killed, team.risk.limits = kept["killed"], RiskLimits(kept["limits"])
    for symbol in kept["traded"]:
        orders.exposure(symbol)
    for id, place, symbol, node, request, session_name, *latest in kept["open"]:
        order = TeamOrder(id, place, Destination(symbol, node), request, session_name)
        order.event, order.number, order.most_qty, order.most_price, order.replaces = latest
        orders.recent[id] = orders.open[id] = order
        orders.expose(order, 0, 0)
        served.session.remember(orders.market_id(id), order.destination)
