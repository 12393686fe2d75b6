"""Reads the input files into the spool, and learns from them what market to build."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import msgspec
import pyarrow as pa
import pyarrow.compute as pc
from msgspec.structs import replace

from nmsim import feeds
from nmsim.cluster import Cluster
from nmsim.errors import FieldError, InputError
from nmsim.replay import spool
from nmsim.replay.selection import Selection
from nmsim.schema import one_of
from nmsim.tables.folder import RunFolder
from nmsim_core.messages import PRINT, QUOTE
from nmsim_core.notices import CONDITIONS
from nmsim_core.times import DAY
from nmsim_venues.bats.rulebooks import PRICE_TIME
from nmsim_venues.catalogue import has_book


class Input(msgspec.Struct):
    path: str
    format: str
    rows: int = 0
    bad_rows: int = 0
    listed: list[str] = msgspec.field(default_factory=list)
    unknown_orders: int = 0


class Intake:
    def __init__(self, cluster: Cluster, selection: Selection, folder: RunFolder) -> None:
        # Every exchange that a file could name, so that nodes are numbered alike in every run.
        self._cluster = cluster.with_venues(feeds.VENUES)
        self._selection = selection
        self._folder = folder
        self._with_orders: set[int] = set()
        self.stocks: dict[str, spool.Stock] = {}
        self.inputs: list[Input] = []
        stock_venues = self._cluster.nodes(option=False)
        self._nodes = {self._cluster.venue(node).name: node for node in stock_venues}
        if selection.venue and selection.venue not in self._nodes:
            raise FieldError(one_of(selection.venue, self._nodes, "venue"), "--venue")

    def read(self, path: str, progress: Callable[[float], None]) -> None:
        chosen = self._selection
        only = chosen.symbols[0] if len(chosen.symbols) == 1 else None
        feed = feeds.open_feed(
            path, feeds.ReadOptions(chosen.date, chosen.venue, only, chosen.skip_bad)
        )
        read = Input(path, feed.format)
        self.add(read, self._tables(feed, read, progress))
        read.bad_rows, read.listed = feed.bad_count, feed.bad_rows
        read.unknown_orders = feed.unknown_orders

    def add(self, read: Input, tables: Iterator[pa.Table]) -> None:
        source = len(self.inputs)
        if read.format in ("order-flow", "steps"):
            # A request is checked when it is played, and must then be able to name its file.
            place = spool.NUMBERS.index("new_ref")
            tables = (
                table.set_column(place, "new_ref", pa.repeat(source, table.num_rows))
                for table in tables
            )
        spool.write(self._folder, source, tables, self.stocks)
        self.inputs.append(read)

    def check_not_empty(self) -> None:
        paths = ", ".join(each.path for each in self.inputs)
        missing = [name for name in self._selection.symbols if name not in self.stocks]
        if missing:
            raise InputError(f"{paths}: no row for {', '.join(missing)} was selected")
        if not any(each.rows for each in self.inputs):
            first_bad = next((each.listed[0] for each in self.inputs if each.listed), "")
            raise InputError(
                f"{paths}: no row is left to replay" + (f" ({first_bad})" if first_bad else "")
            )

    def cluster(self) -> Cluster:
        """A venue that came with orders has a book. Jitter would reorder the recording."""
        cluster = self._cluster
        upgraded = {cluster.venue(node).name for node in self._with_orders}
        venues = tuple(
            replace(venue, rulebook=PRICE_TIME.name)
            if venue.name in upgraded and not has_book(venue.rulebook)
            else venue
            for venue in cluster.venues
        )
        return replace(cluster, venues=venues, jitter_to_sip=False)

    def _tables(
        self, feed: feeds.Feed, read: Input, progress: Callable[[float], None]
    ) -> Iterator[pa.Table]:
        chosen = self._selection
        for batch in feed.batches():
            progress(feed.progress())
            if chosen.symbols:
                batch = batch.filter(pc.is_in(batch["symbol"], pa.array(chosen.symbols)))
            counted = batch.num_rows
            if chosen.since or chosen.until < DAY:
                # Earlier rows are played, to build the books, but leave nothing in the tables.
                time = batch["time"]
                of_day = pc.subtract(time, pc.multiply(pc.divide(time, DAY), DAY))
                batch = batch.filter(pc.less_equal(of_day, chosen.until))
                early = pc.sum(pc.less(of_day, chosen.since), min_count=0).as_py()
                counted = batch.num_rows - early
            read.rows += counted
            yield self._encode(batch, feed.format, read.path)

    def _encode(self, batch: pa.RecordBatch, format: str, path: str) -> pa.Table:
        def node(name: str) -> int:
            if name not in self._nodes:
                raise InputError(f"{path}: {one_of(name, self._nodes, 'venue')}")
            return self._nodes[name]

        columns = {name: batch[name] for name in ("symbol", *spool.NUMBERS) if name != "node"}
        columns["node"] = _translated(batch["venue"], node)
        columns["request"] = pa.repeat("", batch.num_rows)
        columns["conditions"] = pa.repeat(0, batch.num_rows)
        if format == "order-flow":
            columns["request"] = batch["conditions"]
        elif format != "taq-quotes":
            columns["conditions"] = _translated(batch["conditions"], _condition_bits)
        if format.startswith("taq"):
            columns["action"] = pa.repeat(
                QUOTE if format == "taq-quotes" else PRINT, batch.num_rows
            )
        elif format != "order-flow":
            self._with_orders.update(columns["node"].unique().to_pylist())
        schema = spool.SCHEMA.append(pa.field("symbol", pa.string()))
        return pa.table({name: columns[name] for name in schema.names}).cast(schema)


def _translated(texts: pa.Array, translate: Callable[[str], int]) -> pa.Array:
    coded = texts.dictionary_encode()
    return pa.array(map(translate, coded.dictionary.to_pylist()), pa.int64()).take(coded.indices)


def _condition_bits(conditions: str) -> int:
    return sum(1 << place for place, code in enumerate(CONDITIONS) if code in conditions)
