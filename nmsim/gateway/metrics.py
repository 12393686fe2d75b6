"""What `--metrics-port` serves to Prometheus."""

from __future__ import annotations

from collections.abc import Iterable

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from nmsim.gateway.served_market import ServedMarket


class Metrics:
    def __init__(self, served: ServedMarket) -> None:
        self.registry = registry = CollectorRegistry()
        self.commands = Counter("nmsim_commands", "Commands taken.", ["team"], registry=registry)
        self.refusals = Counter("nmsim_refusals", "Requests refused.", ["code"], registry=registry)
        self.streams = Gauge("nmsim_streams", "Open streams.", ["team"], registry=registry)
        self.dropped = Counter("nmsim_slow_consumers", "Streams dropped.", registry=registry)
        self.journal_bytes = Counter("nmsim_journal_bytes", "Bytes journalled.", registry=registry)
        self.turns = Histogram(
            "nmsim_turn_seconds",
            "Time for one turn of the market, its journal write included.",
            buckets=(0.0001, 0.001, 0.003, 0.01, 0.03, 0.1, 1, 10),
            registry=registry,
        )
        self.clock = Gauge("nmsim_clock_seconds", "The market's time of day.", registry=registry)
        registry.register(_Teams(served))


class _Teams(Collector):
    """Read when they are scraped, so that a turn need not go through every team."""

    def __init__(self, served: ServedMarket) -> None:
        self._served = served

    def collect(self) -> Iterable[Metric]:
        reports = CounterMetricFamily("nmsim_reports", "Reports published.", labels=["team"])
        orders = GaugeMetricFamily("nmsim_open_orders", "Open orders.", labels=["team"])
        for team in list(self._served.teams.values()):
            if team.published:
                reports.add_metric([team.name], team.published)
                orders.add_metric([team.name], len(team.orders.open))
        return [reports, orders]
