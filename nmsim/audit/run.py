"""Audits a run folder, symbol by symbol."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable, Iterator
from functools import partial

from nmsim.audit.audit_pass import AuditPass
from nmsim.audit.context import AuditContext
from nmsim.audit.findings import Audit
from nmsim.audit.hours import Hours
from nmsim.audit.rows import Nbbo, Notice, Quote
from nmsim.audit.rules import ANSWER_TIMEOUT, Security
from nmsim.audit.symbol_rows import TABLES, SymbolRows
from nmsim.audit.tape import Tape
from nmsim.inputs.errors import InputError
from nmsim.inputs.schema import field
from nmsim.inputs.values import Count
from nmsim.tables.reading import Run

ISO_WINDOW = datetime.timedelta(milliseconds=1)

_COUNTS = ("symbols", "rows", "orders", "displays", "quotes", "trades", "marks")
# Work is counted in quotes. A row that becomes an object costs about as much as twenty.
_WORK_A_ROW = {**dict.fromkeys(TABLES, 20), "quotes": 1, "nbbo": 1}
_WORK_A_TASK = 2_000_000


def audit(
    path: str | os.PathLike[str],
    *,
    iso_window: datetime.timedelta = ISO_WINDOW,
    workers: int | None = None,
    ray_address: str | None = None,
) -> Audit:
    """Check a run folder against the rules, as `nmsim audit` does.

    `iso_window` is how far apart a user's ISO and the orders that back it may be sent. `workers`
    divides the symbols among that many Ray workers, and `ray_address` joins a running cluster.
    """
    window = iso_window // datetime.timedelta(microseconds=1) * 1000
    if not 0 <= window <= ANSWER_TIMEOUT:
        raise InputError("the ISO window must be between 0 and 1s")
    most = field("workers", Count.parse, workers or 0)
    task, runs = partial(_audit_symbols, window=window), list(_divided(Run(path)))
    if most or ray_address:
        from nmsim.runtime.tasks import Workers, map_tasks

        return _combined(map_tasks(task, runs, Workers(most or None, ray_address)))
    return _combined(map(task, runs))


def _divided(run: Run) -> Iterator[Run]:
    """Into neighbouring symbols, with enough work between them to be worth a task."""
    symbols, work = [], 0
    for symbol in run.symbols:
        if own := sum(run.count(table, symbol) * each for table, each in _WORK_A_ROW.items()):
            symbols.append(symbol)
            work += own
        if work >= _WORK_A_TASK:
            yield run.only(symbols, TABLES)
            symbols, work = [], 0
    if symbols:
        yield run.only(symbols, TABLES)


def _combined(parts: Iterable[Audit]) -> Audit:
    result = Audit(checked=dict.fromkeys(_COUNTS, 0))
    for part in parts:
        result.findings += part.findings
        result.races += part.races
        result.flickering += part.flickering
        _count(result, part.checked)
    for findings in (result.findings, result.races, result.flickering):
        findings.sort(key=lambda finding: (finding.date, finding.time, finding.symbol))
    return result


def _audit_symbols(run: Run, window: int) -> Audit:
    result = Audit()
    for symbol in run.symbols:
        _audit_symbol(SymbolRows(run, symbol), window, result)
    return result


def _audit_symbol(all_rows: SymbolRows, window: int, result: Audit) -> None:
    run, symbol, extent = all_rows.run, all_rows.symbol, all_rows.extent()
    layout = run.layout
    _count(result, {"symbols": 1, "rows": extent.rows})
    # A replay with --from or --to keeps only part of each day.
    # A replay may have `--from` and `--to`, and a journal's run may be of one day.
    whole = extent.rows == extent.last_event if layout.kind == "replay" else not layout.since
    recorded = layout.kind == "replay" or (layout.kind == "journal" and all_rows.has_recording())
    security = Security(*layout.securities[symbol])
    margin = ANSWER_TIMEOUT + 2 * window + 6 * layout.links.longest
    old = run.first_release
    hours = Hours(not old, None if layout.kind == "replay" else extent.first_time)
    for day in [None] if whole else extent.days():
        rows = SymbolRows(run, symbol, day)
        statuses = list(rows.of(Notice))
        tape = Tape(security, statuses, rows.batches(Quote), margin, not old)
        context = AuditContext(
            symbol,
            layout,
            tape,
            hours,
            whole=whole,
            recorded=recorded,
            first_release=old,
            audit=result,
            iso_window=window,
        )
        end = extent.last_time if day is None else rows.last_time()
        checks = AuditPass(context, window, rows.auctions())
        checks.judge(rows.events(statuses), rows.batches(Nbbo), end)
        if whole and extent.published != extent.last_seq:
            message = f"the tape has {extent.published} rows, numbered up to {extent.last_seq}"
            context.report("tape_gap", "SIP-1", end, "SIP", (), message)
        security = tape.history[-1].security
        _count(result, context.checked)


def _count(result: Audit, checked: dict[str, int]) -> None:
    for name, count in checked.items():
        result.checked[name] = result.checked.get(name, 0) + count
