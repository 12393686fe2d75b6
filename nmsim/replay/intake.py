"""Reads the input files into the spool, and learns from them what market to build."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable, Iterator, Sequence

import msgspec
import pyarrow as pa
import pyarrow.compute as pc
from msgspec.structs import replace

from nmsim import feeds
from nmsim.cluster import Cluster
from nmsim.errors import FieldError, InputError
from nmsim.feeds.schema import RESTORED
from nmsim.progress import progress_bar
from nmsim.replay import spool
from nmsim.replay.selection import Selection
from nmsim.schema import one_of
from nmsim.tables.folder import RunFolder
from nmsim.values import date_of
from nmsim_core.messages import PRINT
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
    restored_orders: int = 0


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

    def read(self, paths: Sequence[str]) -> None:
        """Every file is recognised before any is read. Order flow joins the recordings' market."""
        chosen = self._selection
        only = chosen.symbols[0] if len(chosen.symbols) == 1 else None
        options = feeds.ReadOptions(chosen.date, chosen.venue, only, chosen.skip_bad)
        opened = [feeds.open_feed(path, options) for path in paths]
        flows = [feed.path for feed in opened if feed.format == feeds.ORDER_FLOW]
        for feed in opened:
            if feed.format != feeds.ORDER_FLOW:
                self._read(feed)
        cluster = self.cluster()
        books = (venue.name for venue in cluster.venues if has_book(venue.rulebook))
        options = dataclasses.replace(
            options,
            venue=None if self.inputs else chosen.venue,
            default_date=date_of(self.first_time()) if self.stocks else options.default_date,
            venues=("ROUTER", *(venue.name for venue in cluster.venues)),
            books=("ROUTER", *books),
        )
        for path in flows:
            self._read(feeds.open_feed(path, options))

    def _read(self, feed: feeds.Feed) -> None:
        read = Input(feed.path, feed.format)
        with progress_bar(f"reading {os.path.basename(feed.path)}", 1000, unit="") as advance:
            self.add(read, self._tables(feed, read, advance))
        read.bad_rows, read.listed = feed.bad_count, feed.bad_rows
        read.unknown_orders = feed.unknown_orders

    def first_time(self) -> int:
        return min(stock.first for stock in self.stocks.values())

    def add(self, read: Input, tables: Iterator[pa.Table]) -> None:
        source = len(self.inputs)
        if read.format in (feeds.ORDER_FLOW, "steps"):
            # A request is checked when it is played, and must then be able to name its file.
            place = spool.NUMBERS.index("new_ref")
            tables = (
                table.set_column(place, "new_ref", pa.repeat(source, table.num_rows))
                for table in tables
            )
        spool.write(self._folder, source, read.path, tables, self.stocks)
        self.inputs.append(read)

    def check_not_empty(self) -> None:
        paths = ", ".join(each.path for each in self.inputs)
        missing = [name for name in self._selection.symbols if name not in self.stocks]
        if missing:
            raise InputError(f"{paths}: no row for {', '.join(missing)} was selected")
        if not any(each.rows for each in self.inputs):
            first_bad = next((each.listed[0] for each in self.inputs if each.listed), "")
            cause = first_bad or "--date, --from and --to leave out every one"
            raise InputError(f"{paths}: no row is left to replay ({cause})")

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
        self, feed: feeds.Feed, read: Input, advance: Callable[[int], None]
    ) -> Iterator[pa.Table]:
        chosen, shown = self._selection, 0
        for batch in feed.batches():
            reached = int(feed.progress() * 1000)
            advance(reached - shown)
            shown = reached
            if chosen.symbols:
                batch = batch.filter(pc.is_in(batch["symbol"], pa.array(chosen.symbols)))
            if chosen.until < DAY:
                batch = batch.filter(pc.less_equal(_time_of_day(batch), chosen.until))
            # Earlier rows are played, to build the books, but leave nothing in the tables.
            counted = batch
            if chosen.since:
                counted = batch.filter(pc.greater_equal(_time_of_day(batch), chosen.since))
            read.rows += counted.num_rows
            if feed.format == "lobster":
                read.rows -= pc.equal(counted["conditions"], RESTORED).true_count
                read.restored_orders += pc.equal(batch["conditions"], RESTORED).true_count
            yield self._encode(batch, feed.format, read.path)

    def _encode(self, batch: pa.RecordBatch, format: str, path: str) -> pa.Table:
        def node(name: str) -> int:
            if name not in self._nodes:
                raise InputError(f"{path}: {one_of(name, self._nodes, 'venue')}")
            return self._nodes[name]

        columns = {name: batch[name] for name in ("symbol", *spool.NUMBERS) if name != "node"}
        columns["request"] = pa.repeat("", batch.num_rows)
        columns["node"] = columns["conditions"] = pa.repeat(0, batch.num_rows)
        if format == feeds.ORDER_FLOW:
            columns["request"] = batch["conditions"]
        else:
            columns["node"] = _translated(batch["venue"], node)
            if format != "taq-quotes":
                columns["conditions"] = _translated(batch["conditions"], _condition_bits)
            if format == "taq-trades":
                columns["action"] = pa.repeat(PRINT, batch.num_rows)
            elif format != "taq-quotes":
                self._with_orders.update(columns["node"].unique().to_pylist())
        return pa.table({name: columns[name] for name in spool.UNSORTED.names}).cast(spool.UNSORTED)


def _time_of_day(batch: pa.RecordBatch) -> pa.Array:
    return pc.subtract(batch["time"], pc.multiply(pc.divide(batch["time"], DAY), DAY))


def _translated(texts: pa.Array, translate: Callable[[str], int]) -> pa.Array:
    coded = texts.dictionary_encode()
    return pa.array(map(translate, coded.dictionary.to_pylist()), pa.int64()).take(coded.indices)


def _condition_bits(conditions: str) -> int:
    return sum(1 << place for place, code in enumerate(CONDITIONS) if code in conditions)
