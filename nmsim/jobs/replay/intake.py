"""Reads the input files into the spool, and learns from them what market to build."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import msgspec
import pyarrow as pa
from msgspec.structs import replace

from nmsim.feeds.feed import ORDER_FLOW
from nmsim.feeds.formats import open_feed
from nmsim.feeds.options import ReadOptions
from nmsim.feeds.reading import FileWarning
from nmsim.inputs.cluster import Cluster, Symbol
from nmsim.inputs.default_fees import with_default_fees
from nmsim.inputs.errors import FieldError
from nmsim.inputs.schema import one_of
from nmsim.inputs.values import date_of
from nmsim.inputs.venue_codes import VENUES
from nmsim.jobs.replay import spool
from nmsim.jobs.replay.input_facts import Input, order_ends
from nmsim.jobs.replay.parse_tasks import Spooling, parse_all
from nmsim.jobs.replay.parsing import FileParser, Parsed
from nmsim.jobs.replay.recorded_twice import warn_of_copies
from nmsim.jobs.replay.selection import Selection
from nmsim.session.parser import RequestParser
from nmsim_core.model.fills import QUEUE
from nmsim_core.model.network import FIRST_VENUE
from nmsim_venues.bats.rulebooks import PRICE_TIME
from nmsim_venues.catalogue import has_book


class Intake:
    def __init__(
        self, cluster: Cluster, selection: Selection, spooling: Spooling, sought: Iterable[str] = ()
    ) -> None:
        """Those of the `sought` symbols that no file has are left in `unmet`."""
        self.unmet = set(sought)
        # Every exchange that a file could name, so that nodes are numbered alike in every run.
        self.parser = FileParser(cluster.with_venues(VENUES), selection, self.unmet)
        self._selection = selection
        self._spooling = spooling
        self._folder = spooling.folder
        self.stocks: dict[str, spool.SymbolRows] = {}
        self.inputs: list[Input] = []
        self._facts: dict[str, dict[str, Any]] = {}
        if selection.venue and selection.venue not in self.parser.nodes:
            raise FieldError(one_of(selection.venue, self.parser.nodes, "venue"), "--venue")

    def read(self, paths: Sequence[str], known: Mapping[str, Symbol], order_book: bool) -> None:
        """Every file is recognised before any is read. Order flow joins the recordings' market."""
        chosen = self._selection
        only = chosen.symbols[0] if len(chosen.symbols) == 1 else None
        lots = {name: each.round_lot for name, each in known.items() if each.round_lot}
        options = ReadOptions(
            chosen.date, chosen.venue, only, chosen.skip_bad, order_book=order_book, round_lots=lots
        )
        opened = [open_feed(path, options) for path in paths]
        flows = [feed.path for feed in opened if feed.format == ORDER_FLOW]
        recordings = [feed for feed in opened if feed.format != ORDER_FLOW]
        if len(recordings) == 1:  # there is nothing to choose among, so `--date` dates it
            recordings[0].options = dataclasses.replace(recordings[0].options, redate=True)
        self.parser, files = parse_all(recordings, self.parser, self._spooling)
        for spans in files:
            self._add(spans)
        warn_of_copies(self.inputs, self.stocks, self._folder)
        # A day's feed states every listed stock's status, whether or not it has anything else.
        priced = {name: stock for name, stock in self.stocks.items() if stock.first}
        if self.stocks and not priced and not flows:
            self._play_states_alone()
        else:
            self.stocks = priced
        for stock in self.stocks.values():
            stock.recorded = True
            stock.order_ends = order_ends(self.inputs, stock)
        parser = RequestParser(self.cluster_for_users(QUEUE), [Symbol("ANY")])

        def check_step(step: str) -> None:  # so that a bad row is found before anything is played
            parser.read(*msgspec.json.decode(step).popitem())

        options = dataclasses.replace(
            options,
            venue=None if self.inputs else chosen.venue,
            redate=len(paths) == 1,
            default_date=date_of(self.first_time()) if self.stocks else options.default_date,
            check_step=check_step,
        )
        for path in flows:
            number, feed = len(self.inputs), open_feed(path, options)
            self._add([self.parser.parse(feed, self._folder, f"input-{number}", number)])

    def _play_states_alone(self) -> None:
        for stock in self.stocks.values():
            stock.first = stock.first_row
        message = "The files have only halts and other states, and no prices. Add quotes or orders."
        self.inputs[0].warnings.append(FileWarning("no_prices", "", 1, self.first_time(), message))

    def _add(self, spans: list[Parsed]) -> None:
        """One input."""
        number = len(self.inputs)
        self.inputs.append(spans[0].input)
        for later in spans[1:]:
            self.inputs[-1].extend(later.input)
        for parsed in spans:
            self.unmet -= parsed.met
            for name, rows in parsed.stocks.items():
                self.stocks.setdefault(name, spool.SymbolRows()).add(number, parsed.file, rows)
            for name, facts in parsed.facts.items():
                known = self._facts.setdefault(name, {})
                # A file may show only that the lot is no more than some size.
                lots = [each["round_lot"] for each in (known, facts) if "round_lot" in each]
                known.update(facts | ({"round_lot": min(lots)} if lots else {}))

    def add_steps(self, path: str, rows: pa.Table) -> None:
        self._add([self.parser.parse_steps(path, rows, self._folder, len(self.inputs))])

    def symbol(self, given: Symbol) -> Symbol:
        """With what the recordings say of it, where its user has not said."""
        facts = dict(self._facts.get(given.name, {}))
        if facts.get("listing") not in self.parser.nodes and (
            auctions := self.stocks[given.name].auctions
        ):
            node = max(auctions, key=lambda auction: auction.shares).node
            facts["listing"] = self.parser.cluster.venue(node).name
        if given.kind == "option":
            return given
        listing = facts.get("listing") if facts.get("listing") in self.parser.nodes else None
        lot = facts.get("round_lot")
        return replace(
            given,
            listing=given.listing or listing,
            round_lot=given.round_lot or (None if lot == 100 else lot),
        )

    def first_time(self) -> int:
        return min(stock.first for stock in self.stocks.values())

    def cluster(self) -> Cluster:
        """A venue that came with orders has a book. Jitter would reorder the recording."""
        cluster = self.parser.cluster
        upgraded = {cluster.venue(node).name for each in self.inputs for node in each.books}
        venues = tuple(
            replace(venue, rulebook=PRICE_TIME.name)
            if venue.name in upgraded and not has_book(venue.rulebook)
            else venue
            for venue in cluster.venues
        )
        return replace(cluster, venues=venues, jitter_to_sip=False)

    def cluster_for_users(self, fills: str) -> Cluster:
        """Users can rest orders on every venue that was recorded, and pay the fees of the time."""
        cluster = self.cluster()
        recorded = {node for each in self.inputs for node in each.venues}
        if not recorded:
            return cluster
        day = date_of(min(stock.first for stock in self.stocks.values() if stock.recorded))
        venues = []
        for node, venue in enumerate(cluster.venues, FIRST_VENUE):
            if node in recorded:
                rulebook = venue.rulebook if has_book(venue.rulebook) else PRICE_TIME.name
                venue = replace(venue, rulebook=rulebook, recorded=True)
            venues.append(with_default_fees(venue, day))
        return replace(cluster, venues=tuple(venues), fills=fills)
